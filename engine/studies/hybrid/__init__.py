"""What the microgrid and the firm plant share: wind, PV and a battery in whole units, run by one rule."""
