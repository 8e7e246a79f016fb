"""SUMMIT (Zue and others, 1990): phonemes are segments, chosen from a dendrogram of the sound."""
