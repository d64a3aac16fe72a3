"""The firm-plant study: the cheapest wind, PV and batteries that hold a constant output."""
