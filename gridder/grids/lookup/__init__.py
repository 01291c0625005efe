"""This private package interpolates in a grid, and holds the readers for other languages."""
