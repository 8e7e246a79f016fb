"""Kernels: the loops that are compiled to machine code, and where that code is kept."""
