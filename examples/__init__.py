"""The example specs, which the design page offers as starting points."""
