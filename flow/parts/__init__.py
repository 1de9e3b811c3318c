"""The pieces of copper that a board is made of, each with its circuit model."""
