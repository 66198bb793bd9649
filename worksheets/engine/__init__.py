"""Evaluates one worksheet: its links, defaults and formulas, its facts, and why any is incomplete."""
