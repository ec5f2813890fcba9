"""Models that attend over observations, with no recurrence along them."""
