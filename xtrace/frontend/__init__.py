"""Samples to estimates: features, the time-delay network in NumPy, and the model file."""
