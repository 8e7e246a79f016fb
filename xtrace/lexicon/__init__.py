"""The words that the network knows, and how each is pronounced."""

from xtrace.lexicon.pronouncing import pronounce

__all__ = ["pronounce"]
