"""The ledger: how much of each area, herd and amount of nitrogen has reached a total, from results alone."""
