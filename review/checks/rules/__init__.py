"""The checks, by subject. Each module registers its own with `review.checks.findings.check`."""
