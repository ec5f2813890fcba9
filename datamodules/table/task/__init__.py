"""From series to the samples of three splits."""
