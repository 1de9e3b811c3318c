"""Measured data: Touchstone and CSV files, as S-parameters at 50 ohm."""
