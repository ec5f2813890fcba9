"""Recurrent encoders in discrete steps."""
