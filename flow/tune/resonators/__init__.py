"""Tunes filters of coupled resonators, whose bands are too narrow for the general tuner."""
