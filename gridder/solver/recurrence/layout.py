"""Complex numbers of any length, z = Σ_k (re_k + i·im_k)·2^(56·(exponent - k)), as rows of one array.

A row is (exponent, size, length, re_0, im_0, re_1, im_1, ...), where |z| is about 2^size. The digits have
either sign, and are zero from the length on. Compiled code knows a number by the index of its row, and a
series by the index of its first term.
"""

DIGIT_BITS = 56
"""A digit has seven bytes. A product of two digits leaves room for 2¹⁷ of them in 128 bits."""

EXPONENT, SIZE, LENGTH, FIRST_DIGIT = range(4)
NOTHING = -(2**40)
"""The size of zero."""

ONE, SCRATCH, RESERVED = 0, 1, 4
"""The rows that every pool starts with."""
