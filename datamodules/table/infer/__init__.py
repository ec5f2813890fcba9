"""Inferring a table's schema. This is the only code that guesses; start reading at `table.py`.

An option overrides each guess. Warnings are returned as notes, and never stored on the way.
"""
