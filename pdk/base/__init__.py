"""What every layer uses: errors, units, tables, files and least squares."""
