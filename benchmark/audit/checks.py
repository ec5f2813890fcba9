"""The checks. Each raises `Fault` with a sentence that says what is wrong, or may return a note."""

import tempfile
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, get_args

import torch
from torch import Tensor

from benchmark.audit.finite_differences import wrong_gradients
from benchmark.audit.subject import Subject
from datamodules.batch import Batch
from datamodules.info import Covariate

TOLERANCE = 2e-4  # for sums that batching or padding reorders
LEARNING_SERIES, LEARNING_EPOCHS = 320, 15
CHANGED_FROM = 8  # the row from which the look-ahead check alters the input


class Fault(Exception):
    """A model breaks the contract."""


def shapes(subject: Subject) -> None:
    model, batch = subject.fitted[0], subject.batch
    mean, samples, std = subject.predict(batch)
    shape = (*batch.query.times.shape, len(model.info.outputs))
    _demand(mean.shape == shape, f"The prediction has shape {tuple(mean.shape)}, not {shape}.")
    _demand(_finite([mean[batch.query.valid]]), "The prediction is not finite.")
    paths = (model.samples, *shape)
    _demand(samples is None or samples.shape == paths, f"The samples' shape is not {paths}.")
    fits = std is None or (std.shape == shape and (std > 0).all())
    _demand(fits, f"The deviations are not positive numbers of shape {shape}.")
    if model.info.has_labels:
        sums_to_one = model.info.task != "classify" or (mean.sum(-1) - 1).abs().max() < 1e-5
        _demand(((mean >= 0) & (mean <= 1)).all() and sums_to_one, "It gives no probabilities.")


def gradients(subject: Subject) -> None:
    found = subject.gradients(subject.batch)
    loss = found.pop("loss")
    _demand(
        loss is not None and loss.dim() == 0 and loss.isfinite(), "The loss is no finite number."
    )
    for name, gradient in found.items():
        if gradient is None:
            raise Fault(f"The parameter {name} gets no gradient, so it is never trained.")
        _demand(_finite([gradient]), f"The gradient of {name} is not finite.")
        _demand(gradient.dim(), f"{name} has no dimension, and FSDP cannot shard it: give it one.")


def finite_differences(subject: Subject) -> str | None:
    model = subject.untrained()
    if model.gradient_estimator:
        return f"Not checked, since it declares an estimator: {model.gradient_estimator}."
    try:
        wrong = wrong_gradients(model, subject.batch)
    except Exception as error:  # the other checks report what it raises in single precision
        return f"Not checked, since its loss raised {type(error).__name__} in double precision."
    _demand(
        not wrong,
        f"The gradient of {', '.join(wrong[:3])}{' and others' if wrong[3:] else ''} is not the "
        "slope of the loss. Mend the backward pass or the `detach` that causes it; or, if it is "
        "meant, say what it is in `gradient_estimator`.",
    )
    return None


def masking(subject: Subject) -> None:
    batch = subject.batch
    series, target = batch.series, batch.target
    poisoned = batch._replace(
        series=series._replace(values=series.values.where(series.mask, torch.nan)),
        target=target._replace(values=target.values.where(target.mask, torch.nan)),
    )
    sentence = "It reads values under the mask: NaN there changed its {}."
    _demand(_same(subject.predict(poisoned), subject.predict(batch)), sentence.format("prediction"))
    if subject.cls.trains:
        one, other = (subject.gradients(each).values() for each in (poisoned, batch))
        _demand(_same(one, other), sentence.format("loss or gradients"))


def batch_independence(subject: Subject) -> None:
    batch = subject.batch
    shortest = batch.series.lengths.argmin()
    alone = subject.data().splits.train.batch(shortest[None].numpy())
    rows = alone.query.times.shape[1]
    own = (part[..., 0, :, :] for part in subject.predict(alone) if part is not None)
    among = (part[..., shortest, :rows, :] for part in subject.predict(batch) if part is not None)
    sentence = "A series' prediction depends on the other series in its batch, or on its padding."
    _demand(_same(own, among, TOLERANCE), sentence)


def empty_inputs(subject: Subject) -> None:
    batch, series = subject.batch, subject.batch.series
    series.mask[..., 1], series.mask[0], series.times[0], series.lengths[0] = False, False, 0, 0
    holed = batch._replace(series=series)
    cause = "a channel with no reading and a series with no rows"
    _demand(_finite(subject.predict(holed)), f"Its prediction is not finite for {cause}.")
    if subject.cls.trains:
        _demand(_finite(subject.gradients(holed).values()), f"Its loss is not finite for {cause}.")
        # That is what a process is given when a batch has no sample left for it.
        unlabelled = batch._replace(target=batch.target._replace(mask=batch.target.mask & False))
        sentence = "Its loss is not finite for a batch without targets."
        _demand(_finite(subject.gradients(unlabelled).values()), sentence)


def look_ahead(subject: Subject) -> None:
    batch, series = subject.batch, subject.batch.series
    series.values[:, CHANGED_FROM:] = 5.0
    series.mask[:, CHANGED_FROM:] = series.valid[:, CHANGED_FROM:, None]
    both: list[Batch] = [batch, batch._replace(series=series)]
    before, after = (subject.predict(each).mean[:, :CHANGED_FROM] for each in both)
    sentence = (
        "It looks ahead: a step's output changed when only later inputs did. "
        "Make it causal, or set `looks_ahead = True`."
    )
    _demand(_same([before], [after], TOLERANCE), sentence)


def checkpoint(subject: Subject) -> None:
    model, trainer = subject.fitted
    with tempfile.TemporaryDirectory() as folder:
        trainer.save_checkpoint(Path(folder, "model.ckpt"))
        loaded = type(model).load_from_checkpoint(Path(folder, "model.ckpt"))
    same = _same(subject.predict(subject.batch, loaded), subject.predict(subject.batch))
    sentence = "It predicts otherwise after loading: some of its state is not in its checkpoint."
    _demand(same and loaded.info == model.info, sentence)


def device(subject: Subject) -> None:
    batch, expected = subject.batch, subject.predict(subject.batch).mean
    untrained = subject.untrained() if subject.cls.trains else None
    sentence = "It makes a tensor on the default device. Pass `device=` from an input"
    try:
        with torch.device("meta"):  # on which a tensor holds nothing, and mixes with no other
            mean = subject.predict(batch).mean
            finite = untrained is None or _finite([untrained.loss(batch)])
        _demand(finite and _same([mean], [expected], 1e-5), f"{sentence}.")
    except (RuntimeError, TypeError, AssertionError) as error:
        raise Fault(f"{sentence} ({str(error).splitlines()[0]})") from error


def covariates(subject: Subject) -> str | None:
    given = subject.with_covariates
    if subject.cls.unsupported(given.data().info):
        return None
    try:
        read = [kind for kind in get_args(Covariate) if _reads(given, kind)]
    except Exception as error:
        if subject.declares_covariates:
            raise
        return f"It raised {type(error).__name__} on data with a calendar and static values."
    declared = given.fitted[0].reads_covariates
    if unread := " and ".join(kind for kind in declared if kind not in read):
        sentence = f"Its `reads_covariates` has {unread}, but other values of that changed nothing."
        _demand(not subject.declares_covariates, sentence)
        return sentence
    if any(kind not in declared for kind in read):
        return f"Tables take it to read less than it does: set `reads_covariates = {tuple(read)}`."
    return None


def seeding(subject: Subject) -> None:
    seeded = subject.cls.seeded
    again, _ = subject.fit(subject.data(), seed=0 if seeded else 1)
    same = _same(subject.predict(subject.batch, again), subject.predict(subject.batch))
    _demand(same, "The same seed gave another result." if seeded else "It depends on the seed.")


def learning(subject: Subject) -> None:
    data = subject.data(LEARNING_SERIES)
    model, trainer = subject.fit(data, epochs=LEARNING_EPOCHS)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="lightning")
        trainer.test(model, data, verbose=False)
    # Without reading the input, the best there is: MSE 1, and an accuracy of about one half.
    if model.info.has_labels:
        score = model.scores["accuracy"]
        _demand(
            score > 0.7, f"It did not learn an easy problem: accuracy {score:.2f}, not over 0.7."
        )
    else:
        score = model.scores["mse"]
        _demand(score < 0.5, f"It did not learn an easy problem: MSE {score:.2f}, not under 0.5.")


Check = Callable[[Subject], str | None]


def checks_for(subjects: list[Subject]) -> list[tuple[Subject, Check]]:
    """Every check that bears on each problem. The two that train anew use the first alone."""
    pairs: list[tuple[Subject, Check]] = []
    for subject in subjects:
        own: list[Check] = [shapes, masking, batch_independence, empty_inputs, checkpoint, device]
        own += [covariates]
        own += [gradients, finite_differences] if subject.cls.trains else []
        own += [look_ahead] if subject.data().info.per_step else []
        own += [seeding, learning] if subject is subjects[0] else []
        pairs += [(subject, check) for check in own]
    return pairs


def _reads(subject: Subject, kind: Covariate) -> bool:
    """Whether a prediction changes with the sign of these covariates."""
    batch = next(iter(subject.data().batches("train")))
    series, query = batch.series, batch.query
    series = series._replace(**{kind: -getattr(series, kind)})
    if kind == "calendar" and query.calendar is not None:
        query = query._replace(calendar=-query.calendar)
    changed = batch._replace(series=series, query=query)
    return not _same(subject.predict(batch), subject.predict(changed))


def _demand(holds: Any, sentence: str) -> None:
    if not holds:
        raise Fault(sentence)


def _finite(tensors: Iterable[Tensor | None]) -> bool:
    return all(each is None or each.isfinite().all() for each in tensors)


def _same(one: Iterable[Tensor | None], other: Iterable[Tensor | None], within: float = 0) -> bool:
    return all(
        a is b if a is None or b is None else a.shape == b.shape and a.allclose(b, within, within)
        for a, b in zip(one, other, strict=True)
    )
