"""The 17 variables of Harutyunyan et al. (2019): their items, units and categories."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array

KG_A_POUND, CM_AN_INCH = 0.453592, 2.54
_DECIMAL = r"(\d+(\.\d*)?|\.\d+)"
# The items whose label gives their unit, since their rows may not.
_POUND_ITEMS, _OUNCE_ITEMS, _INCH_ITEMS = (3581, 226531), (3582,), (1394, 226707)


class EventRows(NamedTuple):
    """m rows of an event table, as written."""

    item: Array  # [m] ITEMID
    text: pa.Array  # [m] VALUE
    unit: pa.Array  # [m] VALUEUOM

    def take(self, rows: Array) -> "EventRows":
        """The rows at these positions."""
        return EventRows(self.item[rows], self.text.take(rows), self.unit.take(rows))

    def given_in(self, unit: str, items: tuple[int, ...] = ()) -> Array:
        """[m], true where the unit's name holds this text, or the item is one of these."""
        named = pc.match_substring(pc.utf8_lower(self.unit), unit)
        found: Array = np.asarray(named) | np.isin(self.item, items)
        return found


def number(readings: EventRows, pattern: str = rf"[+-]?{_DECIMAL}([eE][+-]?\d+)?") -> Array:
    """[m] the values as numbers, with NaN where the text is none."""
    matches = pc.match_substring_regex(readings.text, f"^{pattern}$")
    return np.asarray(pc.if_else(matches, readings.text, None).cast(pa.float64()))


def _unsigned(readings: EventRows) -> Array:
    return number(readings, _DECIMAL)


def _pressure(side: int) -> Callable[[EventRows], Array]:
    """Reads a number, or one side of `120/80`."""

    def read(readings: EventRows) -> Array:
        text = pc.replace_substring_regex(readings.text, r"^(.*?)\s*/\s*(.*)$", rf"\{side}")
        return number(readings._replace(text=text))

    return read


def _fraction(readings: EventRows) -> Array:
    value = number(readings)
    return np.where((value > 1) & ~readings.given_in("torr"), value / 100, value)


def _percent(readings: EventRows) -> Array:
    value = _unsigned(readings)
    return np.where(value <= 1, value * 100, value)


def _celsius(readings: EventRows) -> Array:
    value = number(readings)
    return np.where(value >= 79, (value - 32) * 5 / 9, value)


def _kilograms(readings: EventRows) -> Array:
    units = [readings.given_in("oz", _OUNCE_ITEMS), readings.given_in("lb", _POUND_ITEMS)]
    kilograms: Array = number(readings) * np.select(units, [KG_A_POUND / 16, KG_A_POUND], 1)
    return kilograms


def _centimetres(readings: EventRows) -> Array:
    value = number(readings)
    return np.where(readings.given_in("in", _INCH_ITEMS), np.round(value * CM_AN_INCH), value)


def _is_delayed(readings: EventRows) -> Array:
    words = pa.array(["Normal <3 secs", "Brisk", "Abnormal >3 secs", "Delayed"])
    delayed: Array = np.asarray(pc.index_in(readings.text, words)) // 2
    return delayed


@dataclass(frozen=True)
class Variable:
    """A variable. Its stored value is a number, or for a worded one the place of its wording."""

    name: str
    items: tuple[int, ...]
    normal: float | str  # what stands in before the first reading
    plausible: tuple[float, float] = (-np.inf, np.inf)  # the benchmark's bounds on outliers
    convert: Callable[[EventRows], Array] = number
    levels: tuple[int, ...] = ()  # the values of a numbered category, in one-hot order
    scores: dict[str, int] = field(default_factory=dict)  # of a worded one, in one-hot order

    @property
    def wordings(self) -> list[str]:
        """Sorted, so that the largest stored value is the text that sorts last."""
        return sorted(self.scores)

    def read(self, readings: EventRows) -> Array:
        """[m] the stored values, with NaN for what is no reading of this variable."""
        if self.scores:
            return np.asarray(pc.index_in(readings.text, pa.array(self.wordings)), float)
        value = self.convert(readings)
        return np.where(np.isin(value, self.levels), value, np.nan) if self.levels else value


# CareVue numbers the coma scale's answers and MetaVision does not. The benchmark keeps both.
_EYE = {
    "To Pain": 2, "3 To speech": 3, "1 No Response": 1, "4 Spontaneously": 4, "None": 0,
    "To Speech": 3, "Spontaneously": 4, "2 To pain": 2,
}  # fmt: skip
_MOTOR = {
    "1 No Response": 1, "3 Abnorm flexion": 3, "Abnormal extension": 2, "No response": 1,
    "4 Flex-withdraws": 4, "Localizes Pain": 5, "Flex-withdraws": 4, "Obeys Commands": 6,
    "Abnormal Flexion": 3, "6 Obeys Commands": 6, "5 Localizes Pain": 5, "2 Abnorm extensn": 2,
}  # fmt: skip
_VERBAL = {
    "1 No Response": 1, "No Response": 1, "Confused": 4, "Inappropriate Words": 3, "Oriented": 5,
    "No Response-ETT": 1, "5 Oriented": 5, "Incomprehensible sounds": 2, "1.0 ET/Trach": 1,
    "4 Confused": 4, "2 Incomp sounds": 2, "3 Inapprop words": 3,
}  # fmt: skip
_TOTALS = (11, 10, 13, 12, 15, 14, 3, 5, 4, 7, 6, 9, 8)

_DIASTOLIC = (8368, 8440, 8441, 8502, 8503, 8504, 8506, 8507, 8555, 220051, 220180, 224643, 225310)
_MEAN = (52, 224, 456, 3312, 3314, 3316, 3320, 3322, 6702, 220052, 220181, 224322, 225312)
_SYSTOLIC = (
    51, 442, 455, 3313, 3315, 3317, 3321, 3323, 6701, 220050, 220179, 224167, 225309, 227243,
)  # fmt: skip
_GLUCOSE = (807, 811, 1529, 3745, 50809, 50931, 51478, 220621, 225664, 226537)
_SATURATION = (646, 834, 8498, 50817, 220227, 220277)
_RESPIRATION = (614, 615, 618, 651, 3603, 220210, 224422, 224689, 224690)
_TEMPERATURE = (676, 677, 678, 679, 3654, 3655, 223761, 223762)
_WEIGHT = (763, 3580, 3581, 3582, 3693, 224639, 226512, 226531)
_PH = (780, 860, 1126, 1673, 3839, 4202, 4753, 50820, 50831, 51094, 51491, 220274, 223830)

VARIABLES = (
    Variable("Capillary refill rate", (115, 3348, 8377), 0, convert=_is_delayed, levels=(0, 1)),
    Variable("Diastolic blood pressure", _DIASTOLIC, 59, (0, 375), _pressure(2)),
    Variable(
        "Fraction inspired oxygen", (189, 727, 3420, 3422, 223835), 0.21, (0.2, 1.1), _fraction
    ),
    Variable("Glasgow coma scale eye opening", (184, 220739), "4 Spontaneously", scores=_EYE),
    Variable("Glasgow coma scale motor response", (454, 223901), "6 Obeys Commands", scores=_MOTOR),
    Variable("Glasgow coma scale total", (198,), 15, levels=_TOTALS),
    Variable("Glasgow coma scale verbal response", (723, 223900), "5 Oriented", scores=_VERBAL),
    Variable("Glucose", _GLUCOSE, 128, (0, 2200), _unsigned),
    Variable("Heart rate", (211, 220045), 86, (0, 390)),
    Variable("Height", (1394, 226707, 226730), 170, (0, 275), _centimetres),
    Variable("Mean blood pressure", _MEAN, 77, (0, 375)),
    Variable("Oxygen saturation", _SATURATION, 98, (0, 150), _percent),
    Variable("Respiratory rate", _RESPIRATION, 19, (0, 330)),
    Variable("Systolic blood pressure", _SYSTOLIC, 118, (0, 375), _pressure(1)),
    Variable("Temperature", _TEMPERATURE, 36.6, (14.2, 47), _celsius),
    Variable("Weight", _WEIGHT, 81, (0, 250), _kilograms),
    Variable("pH", _PH, 7.4, (6.3, 10), _unsigned),
)
NAMES = tuple(variable.name for variable in VARIABLES)
ITEMS = tuple(item for variable in VARIABLES for item in variable.items)


def clean(readings: EventRows) -> tuple[Array, Array]:
    """For readings of `ITEMS`: the position [m] in `VARIABLES`, and the stored value [m] or NaN."""
    position, value = np.zeros(len(readings.item), int), np.full(len(readings.item), np.nan)
    for index, variable in enumerate(VARIABLES):
        rows = np.flatnonzero(np.isin(readings.item, variable.items))
        if len(rows):
            position[rows], value[rows] = index, variable.read(readings.take(rows))
    return position, value


def is_plausible(position: Array, value: Array) -> Array:
    """[m], true where a stored value is within the bounds of its variable."""
    low, high = np.array([variable.plausible for variable in VARIABLES], np.float32).T
    within: Array = (value >= low[position]) & (value <= high[position])
    return within
