"""Bounds on input, far above real use. docs/limits.md lists them."""

FILE_BYTES = 512 * 2**20
NESTING = 200
DOCUMENT_ITEMS = 20_000_000
REPEATED_ITEMS = 1_000_000
"""The most items that YAML aliases may add to a document."""

DIGITS = 20_000
"""The most digits of one number, written or computed."""
EXPONENT = 1000
"""The highest degree of a polynomial in any one symbol."""
TERMS = 2_000_000
"""The most terms of one product or sum of fractions, once it is expanded."""
POWER_TERMS = 200_000
TERM_PRODUCTS = 500_000_000
"""The most pairs of terms in one multiplication."""
EXPANDED_BYTES = 256 * 2**20
DIVISOR_DEGREE = 200
"""The highest degree of a polynomial that has to be factorised."""
FUNCTION_ARGUMENT = 10_000
"""The largest size of an argument of Γ, ζ and their like."""

MASTERS = 5000
VARIABLES = 32
ROOTS = 64
EPS_POWER = 100
