"""This private package judges a finished grid by its own estimates, by fresh transport, and in pictures."""
