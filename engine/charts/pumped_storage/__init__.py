"""The charts that only pumped storage has."""
