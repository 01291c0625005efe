"""Private: from propagators to a system."""
