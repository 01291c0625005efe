"""Amplitudes: their diagrams sorted into families, and the reduction of several families as one."""
