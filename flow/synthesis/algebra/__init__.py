"""Between polynomials, sampled data and networks."""
