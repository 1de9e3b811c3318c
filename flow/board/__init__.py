"""From an ideal network to placed, tuned physical parts."""
