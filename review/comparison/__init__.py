"""The pages and API that set two submissions side by side. `reporting.comparison` does the analysis."""
