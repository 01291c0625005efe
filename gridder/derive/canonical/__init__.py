"""Canonical bases: exact changes of basis, letters, and the fit of constant matrices over them."""

from gridder.derive.canonical.basis import substitute
from gridder.derive.canonical.form import CanonicalForm, canonical_form

__all__ = ["CanonicalForm", "canonical_form", "substitute"]
