"""The window: a package for each workspace, over shared parts. Only this package uses Qt."""
