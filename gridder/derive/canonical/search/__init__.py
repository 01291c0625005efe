"""Private: the search for a canonical basis. `workflows/canonical_basis.py` shows its use."""
