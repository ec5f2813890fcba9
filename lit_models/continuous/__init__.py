"""Models whose state evolves between rows and jumps at each observation."""
