"""The pumped-storage study: the best split of a budget, with reliability by Monte Carlo."""
