"""The display of values in a terminal and in a notebook."""
