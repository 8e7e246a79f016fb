"""A module for each format of marks.

Each has `read(text, path) -> Marks` and `write(marks, path, lost) -> str`, which appends to `lost`
a sentence for each thing that the format cannot hold.
"""
