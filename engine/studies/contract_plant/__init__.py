"""The contract-plant study: sizes and minute-by-minute dispatch, between net income and return."""
