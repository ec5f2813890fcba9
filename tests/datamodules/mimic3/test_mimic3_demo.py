"""The open demo, against figures that were counted separately."""

import logging

import numpy as np
import pytest
import torch

from benchmark.catalog import find_data
from datamodules.mimic3.outcomes import Decompensation, Mortality, Phenotype
from tests.datamodules.mimic3.tables import ward
from tests.support import make, quiet_trainer

LABELLED = ["mortality", "decompensation", "los", "phenotype"]


def test_the_cohort(real_data, caplog):
    data = Mortality(data_dir=real_data("mimic3"), demo=True)
    with caplog.at_level(logging.INFO):
        cohort = data.cohort
    assert [each.args[0] for each in caplog.records] == [136, 126, 115, 114]
    assert (len(set(cohort.patient)), cohort.died.sum()) == (89, 31)
    labels = np.concatenate([part.targets.track.values[part.targets.start] for part in data.splits])
    assert (len(labels), labels.sum()) == (57, 17)


def test_the_25_phenotypes(real_data):
    outputs = Phenotype(data_dir=real_data("mimic3"), demo=True).info.outputs
    assert len(outputs) == 25 and outputs[::24] == ("Acute and unspecified renal failure", "Shock")


@pytest.mark.parametrize("task", [*LABELLED, "forecast", "multirate"])
def test_every_task_can_be_scored_and_says_that_it_is_the_demo(real_data, task):
    data = find_data(f"mimic3-{task}").cls(data_dir=real_data("mimic3"), demo=True)
    assert "DEMO" in data.info.notes[0] and "hash" in data.info.notes[1]


@pytest.mark.parametrize("name", ["mgrn", "channel-lstm", "lstm", "logistic"])
def test_an_hours_prediction_ignores_later_hours_and_the_stays_length(tmp_path, name):
    data = Decompensation(data_dir=ward(20).write(tmp_path), encoding="onehot")
    model = make(name, data.info)
    quiet_trainer(max_epochs=1).fit(model, datamodule=data)
    series, query, *_ = data.splits.test.batch(np.arange(2))
    earlier = query._replace(times=query.times[:, :30], lengths=query.lengths.clamp(max=30))
    whole, cut = model.eval()(series, query).mean, model(series.head(30), earlier).mean
    torch.testing.assert_close(whole[:, :30], cut)
    assert whole[..., 1].std() > 0
