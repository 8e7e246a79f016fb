"""A language model, which says how likely each word is after those before it."""
