"""Low and Togneri's probabilistic neural network (1998), for isolated words."""
