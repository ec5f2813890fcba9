"""One run: its processes, and what happens inside them."""
