"""Classical models, fitted in one go by a maintained library."""
