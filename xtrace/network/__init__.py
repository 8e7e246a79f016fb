"""TRACE: parameters, the compiled layers, and winners."""
