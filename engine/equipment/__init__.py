"""How weather becomes output: small pure functions, each per unit of rating."""
