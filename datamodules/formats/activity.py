"""`ConfLongDemo_JSI.txt` of UCI's Localization Data for Person Activity: one position a line."""

import re
from typing import NamedTuple

import numpy as np

from datamodules.archives import Member
from datamodules.arrays import Array
from datamodules.formats.fields import Fields, decimal

VERSION = 1
TICKS_A_SECOND = 10**7
TAGS = {
    "010-000-024-033": "left_ankle",
    "010-000-030-096": "right_ankle",
    "020-000-033-111": "chest",
    "020-000-032-221": "belt",
}
# The 11 activities of the file, merged into the 7 classes of Rubanova et al. 2019.
CLASS_OF = {
    "walking": "walking",
    "falling": "falling",
    "lying": "lying",
    "lying down": "lying",
    "sitting": "sitting",
    "sitting down": "sitting",
    "standing up from lying": "standing up",
    "standing up from sitting": "standing up",
    "standing up from sitting on the ground": "standing up",
    "on all fours": "on all fours",
    "sitting on the ground": "sitting on the ground",
}
CLASSES = tuple(dict.fromkeys(CLASS_OF.values()))
_COLUMNS = ("sequence", "tag", "time", "date", "x", "y", "z", "activity")


class Positions(NamedTuple):
    """M lines."""

    recording: Array  # [M] the person's letter and the run's number, as in A01
    tag: Array  # [M] position in TAGS
    ticks: Array  # [M] integers: they exceed what a float holds exactly
    place: Array  # [M, 3]
    label: Array  # [M] position in CLASSES


def parse(file: Member) -> Positions:
    """The lines of the file. The date repeats the ticks, and is not read."""
    fields = Fields([file], _COLUMNS, header=False)
    return Positions(
        fields.column("sequence", _recording, "a letter and two digits, as in A01", "U3"),
        fields.column("tag", list(TAGS).index, f"one of {', '.join(TAGS)}", np.int64),
        fields.column("time", int, "a whole number of ticks", np.int64),
        np.stack([fields.column(axis, decimal, "a number", np.float32) for axis in "xyz"], 1),
        fields.column("activity", _label, f"one of {', '.join(CLASS_OF)}", np.int64),
    )


def _recording(text: str) -> str:
    if not re.fullmatch("[A-Za-z][0-9]{2}", text):
        raise ValueError(text)
    return text.upper()


def _label(text: str) -> int:
    return CLASSES.index(CLASS_OF[text.lower()])
