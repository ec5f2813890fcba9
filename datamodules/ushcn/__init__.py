"""The daily records of the US Historical Climatology Network."""
