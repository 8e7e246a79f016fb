"""The streaming engine, the run that it records, its file, and re-running."""
