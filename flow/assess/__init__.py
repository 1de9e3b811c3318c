"""What to expect of a finished design: its yield, and warnings."""
