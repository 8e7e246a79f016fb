"""Training the 1992 report's front ends."""
