"""Money: one finance model for every study, the ledger that it prices, and tariffs."""
