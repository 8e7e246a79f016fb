"""Marks in tiers, their file formats, and databases of marked recordings."""
