"""Raw files to batches: parsers, data sources and the steps they share."""
