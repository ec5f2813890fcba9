"""From files to a sheet of cells."""
