"""Models that pool a set of readings, with no recurrence and no attention between them."""
