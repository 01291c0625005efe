"""Private: local solutions at regular and singular points."""
