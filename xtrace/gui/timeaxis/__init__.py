"""What the workspaces share to draw against time: a span, and lanes that follow it."""
