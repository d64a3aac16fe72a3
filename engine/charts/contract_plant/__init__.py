"""The charts that only the contract plant has."""
