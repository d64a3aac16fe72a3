"""Time series: file readers, one calendar, sample sites and loads."""
