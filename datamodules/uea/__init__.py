"""The UEA archive of multivariate series, and any other set in its formats."""
