"""Frozen, validated inputs; the file format; overrides by dotted key."""
