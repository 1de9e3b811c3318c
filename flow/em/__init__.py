"""Field solutions of a written layout, by our planar solver or by openEMS."""
