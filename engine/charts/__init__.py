"""Results in; charts, images and text out."""
