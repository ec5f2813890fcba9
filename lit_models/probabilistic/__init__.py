"""Models that forecast a panel by drawing sample paths, step by step."""
