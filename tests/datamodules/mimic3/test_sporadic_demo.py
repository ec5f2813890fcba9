"""The forecasting benchmark on the two open demos, against the original notebooks' own figures."""

import pandas as pd
import pytest

from datamodules.finding import Locator
from datamodules.mimic_sporadic.cleaning import Recipe
from datamodules.mimic_sporadic.preparing import prepared
from datamodules.mimic_sporadic.tables import find_mimic3, find_mimic4
from datamodules.mimic_sporadic.variables import variables_of


@pytest.mark.parametrize("seconds", ["legacy", "exact"])
@pytest.mark.parametrize("name", ["mimic3-binned", "mimic3-minute", "mimic4-minute"])
def test_every_count_and_sum_is_the_notebooks(real_data, name, seconds):
    locator = Locator(real_data(name[:6]), offline=True)
    file = "../reference/mimic-forecasting-expected.csv"
    expected = pd.read_csv(real_data(file) / file).query("recipe == @name and seconds == @seconds")
    tables = find_mimic3(locator, demo=False) if "3" in name else find_mimic4(locator)
    values, counts = prepared(tables, Recipe("binned" in name, True, seconds == "legacy"))
    counts.setdefault("rows prescriptions_clean", 0)
    variables = variables_of(tables.database)
    of = {
        f"{v.source} {v.channel}": values[values.variable == at] for at, v in enumerate(variables)
    }
    of["total values"] = values
    assert len(expected) > len(variables)
    for row in expected.itertuples():
        if (own := of.get(key := f"{row.figure} {row.name}")) is None:
            assert counts[key] == row.count, key
        else:
            assert (len(own), own.tick.sum()) == (row.count, row.time_sum), key
            assert own.value.sum() == pytest.approx(row.value_sum, abs=1e-6), key
