"""The 1992 report's front end: its features, their z-scores, and its time-delay networks."""
