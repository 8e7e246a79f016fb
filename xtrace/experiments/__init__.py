"""Made-up input, changed recordings, and the measures of speech perception."""
