"""The design page: a local web server over the same functions that the commands call."""
