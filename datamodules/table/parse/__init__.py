"""From cells to numbers, names and times, in a format that is given."""
