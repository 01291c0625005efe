"""The terms of renormalisation and subtraction: their reader, their text, and their values."""
