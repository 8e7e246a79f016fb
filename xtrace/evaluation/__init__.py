"""Measuring word error, and finding the parameters that lower it."""
