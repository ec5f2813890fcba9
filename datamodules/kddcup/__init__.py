"""KDD Cup 2018: hourly air quality in Beijing and London."""
