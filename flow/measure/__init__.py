"""Judges a measured board, and fits the laminate to it."""
