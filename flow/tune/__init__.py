"""Adjusts a board's sizes and values until it does what its network does."""
