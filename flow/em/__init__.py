"""Full-wave runs of a written layout, with openEMS."""
