"""How a design is operated through the year: arrays in, arrays out."""
