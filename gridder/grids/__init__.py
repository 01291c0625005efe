"""This private package turns a run card into a grid, and looks up values in it."""
