"""Broadband matching between complex terminations."""
