"""The one way to a stored submission's tables, live or frozen."""
