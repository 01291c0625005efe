"""Private: running the tasks of a grid or of scattered points, and checking the result."""
