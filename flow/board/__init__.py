"""A network's elements as sections of known size, and the chain of parts that they give."""
