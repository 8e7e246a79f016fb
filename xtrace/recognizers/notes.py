"""Naming words in a rival's notes."""

from collections.abc import Sequence


def some_of(words: Sequence[str], most: int = 120) -> str:
    """By default enough to name every word of the Army vocabulary."""
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if words[most:] else "")
