"""Builds the demo of Brazil, whose rows follow from its herds, nitrogen and land."""
