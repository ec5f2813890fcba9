"""Encoders that give each group of variables a memory of its own."""
