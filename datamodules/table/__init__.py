"""A user's own table. Everything up to `records` reads it without importing torch."""
