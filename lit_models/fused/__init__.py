"""Accelerators of the models' own equations. `guard` compares each with them before its use."""
