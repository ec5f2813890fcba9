"""The MIMIC forecasting benchmark of De Brouwer et al. 2019 and Biloš et al. 2021."""
