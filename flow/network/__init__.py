"""Ideal networks and their analysis."""
