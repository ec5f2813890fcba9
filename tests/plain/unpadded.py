"""A batch's series one by one, for plain forms that know no padding."""


def each_series(series):
    """Times [T], values and mask [T, D] of each."""
    parts = (series.times, series.values, series.mask)
    return [[part[i, :length] for part in parts] for i, length in enumerate(series.lengths)]
