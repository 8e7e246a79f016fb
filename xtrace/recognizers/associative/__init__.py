"""Kara Kayikci and Palm's recognizer: associative memories over freely decoded triphones."""
