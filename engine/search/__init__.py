"""Which designs are tried, and which of them is best."""
