"""The words that the network knows, and how each is pronounced."""
