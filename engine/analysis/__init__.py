"""Questions that take several solves. They work on any study."""
