"""This private package turns a run card into panels and a tree of contours."""
