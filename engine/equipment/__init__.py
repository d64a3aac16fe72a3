"""Models of equipment, as small pure functions: the output of wind and PV, and the ageing of a battery."""
