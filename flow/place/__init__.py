"""Chooses where everything lies: the branches' sides, and the folds."""
