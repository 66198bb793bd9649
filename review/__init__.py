"""Reviewing a submission: checks, comments, comparison and freezing."""
