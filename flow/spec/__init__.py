"""Reads and validates a spec."""
