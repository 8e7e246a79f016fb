"""Forced alignment: from a recording and its transcript to proposed words and phonemes."""
