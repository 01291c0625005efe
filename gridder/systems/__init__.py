"""Private: what a system is, and the readers of its files."""
