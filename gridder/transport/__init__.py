"""Private: the solution along one contour."""
