"""Closed-form models of microstrip lines and their discontinuities."""
