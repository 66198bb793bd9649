"""A formula as text, as a spreadsheet formula, or as the trace of one figure."""
