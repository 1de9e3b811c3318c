"""From an ideal network to forms of it that microstrip can build."""
