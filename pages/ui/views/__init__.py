"""The contents of the tabs of a study's page."""
