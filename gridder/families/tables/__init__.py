"""Private: tables of integrals in terms of plain masters."""
