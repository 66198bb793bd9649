"""Worksheet rows that other data imply."""
