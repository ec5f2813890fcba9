"""DGM², the dynamic Gaussian mixture model."""
