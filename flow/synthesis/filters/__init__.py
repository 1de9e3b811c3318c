"""The filter methods."""
