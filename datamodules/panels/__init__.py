"""Panels: many series on one regular grid, forecast together over rolling windows."""
