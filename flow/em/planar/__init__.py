"""A method of moments for open microstrip. docs/background/planar.md explains it."""
