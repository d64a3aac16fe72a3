"""A day of a district's heat and power. The stores end it where they began it, and no heat is vented."""
