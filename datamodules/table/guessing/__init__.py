"""Everything that is guessed about a table's meaning. An option overrides each guess.

These functions decide and the modules above them act. A guess is recorded in `guesses`, under its
option's name, so that results can show it and `predict` can repeat it.
"""
