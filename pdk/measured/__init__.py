"""Measured data: Touchstone, CITI and CSV files, as S-parameters at 50 ohm."""
