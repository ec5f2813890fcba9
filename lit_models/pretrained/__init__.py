"""Models whose weights were trained elsewhere, and are used as they are."""
