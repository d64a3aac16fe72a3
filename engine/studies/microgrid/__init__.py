"""The microgrid study: wind, PV and a battery behind one tie line."""
