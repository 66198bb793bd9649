"""The pages, API and jobs for uncertainty and key categories."""
