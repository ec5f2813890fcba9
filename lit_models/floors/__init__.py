"""Floors: the simple predictors that a model must beat to be worth its cost."""
