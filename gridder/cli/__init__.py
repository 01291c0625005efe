"""Private: the commands, each a thin layer over the package."""
