"""Diplexers: a low-pass and a high-pass that share port 1."""
