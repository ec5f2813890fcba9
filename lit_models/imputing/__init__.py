"""Models that fill the gaps of a series and then read it with a recurrent network."""
