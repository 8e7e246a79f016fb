"""The HMM, with a neural network for each word as a post-process (Apple, 1989)."""
