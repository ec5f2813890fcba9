"""How large a table may be. Each limit is checked before the memory for it is taken."""

from datamodules.errors import InputError

MOST_BYTES = 4 * 2**30  # once decompressed
MOST_FILES = 1_000_000
MOST_ROWS = 50_000_000
MOST_CHANNELS = 5_000
MOST_VALUES = 250_000_000  # times × channels, observed or not
MOST_CLASSES = 100  # of a label, or categories of a covariate


class LimitError(InputError):
    """The table is too large. No option leaves out the part that is."""


def check_limit(source: str, count: float, most: int, what: str, advice: str) -> None:
    """Refuse a count that is over its limit."""
    if count > most:
        raise LimitError(f"{source} has {count:,.0f} {what}, and the limit is {most:,}. {advice}")


def check_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a sheet that is too long or too wide."""
    check_limit(source, rows, MOST_ROWS, "rows", "Give a part of it.")
    beside_roles = columns - 3  # id, time and label
    check_limit(source, beside_roles, MOST_CHANNELS, "channels", "Give fewer.")
