"""A weighted mean of finished runs' predictions, with the weights fitted on validation."""

import logging
from itertools import product

import numpy as np

from benchmark.analysis.statistics import grouped
from benchmark.predictions.external import Submission, score_options, scored
from benchmark.predictions.load_run import Trusted, data_of, model_of
from benchmark.predictions.targets import Entries, FlatPrediction
from benchmark.store.options import Options
from benchmark.store.results import Measured, Run
from benchmark.sweep.request import Request
from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.finding import Locator

log = logging.getLogger(__name__)


def ensemble(
    members: list[Run],
    submission: Submission,
    trusted: Trusted,
    options: Options,
    locator: Locator,
) -> Run:
    """Store the ensemble as a run."""
    if len(members) < 2:
        raise InputError("An ensemble needs two finished runs or more.")
    first = members[0].result.cell
    for result, folder in members:
        if result.cell.data_fingerprint != first.data_fingerprint:
            raise InputError(f"{folder.path} and {members[0].folder.path} ran on different data.")
    for key in options.only("data"):
        raise InputError(f"--set {key}: an ensemble has the data of its runs.")
    module = data_of(members[0], trusted.data, locator)
    chosen = first.chosen.only("data") | options | score_options(members[0], options)
    cell = submission.cell(trusted.data or first.settings.data, module, chosen)
    cell.members = [run.as_source(submission.out) for run in members]
    loaded = [model_of(run, trusted, module, alone=False) for run in members]

    def means(targets: Entries) -> Array:
        return np.array([targets.predictions_of(model).mean for model in loaded])

    val, test = Entries(module, "val"), Entries(module, "test")
    on_val = means(val)
    weights = fitted_weights(on_val, val)
    validated = scored(cell, val, FlatPrediction(np.tensordot(weights, on_val, 1))).compute()
    details = {f"weight/{r.result.run}": float(w) for r, w in zip(members, weights, strict=True)}
    for member, weight in zip(members, weights, strict=True):
        log.info("%.3f %s", weight, member.result.run)
    known = Measured(
        parameters=sum(run.result.parameters or 0 for run in members),
        train_seconds=sum(run.result.train_seconds or 0 for run in members),
        metrics={f"val_{cell.headline}": validated[cell.headline]},
        details={**details},
        warnings=list(dict.fromkeys(each for run in members for each in run.result.warnings)),
    )
    return submission.store(
        cell, test, FlatPrediction(np.tensordot(weights, means(test), 1)), known
    )


def planned_ensembles(request: Request, runs: list[Run]) -> list[Run]:
    """Those of the experiment's `ensemble`, for each table and seed in which all its models ran."""
    names, job, made = request.planner.experiment.ensemble, request.job, []
    planned = {cell.key for cell in request.cells}
    done = [run for run in runs if run.result.status == "done" and run.result.cell.key in planned]
    tables = grouped(done, lambda run: run.result.cell.table) if names else []
    for table, seed in product(tables, request.planner.seeds):
        members = [
            run
            for run in table
            if run.result.cell.settings.model in names
            and (run.result.cell.settings.seed == seed or not run.result.cell.seeded)
        ]
        if {run.result.cell.settings.model for run in members} == set(names):
            submission = Submission(name="ensemble", seed=seed, origin="ensemble", out=job.out)
            cell = members[0].result.cell
            trusted = Trusted(names, cell.settings.data)  # the experiment has loaded them already
            made.append(
                ensemble(members, submission, trusted, cell.chosen.only("score"), job.locator)
            )
    return made


def fitted_weights(means: Array, targets: Entries) -> Array:
    """[M] shares of the members' predictions [M, n, ...], with the least log loss or MSE."""
    from scipy.optimize import minimize  # slow to load, and few programs need it

    truth, means, count = targets.values, means.astype(np.float64), len(means)
    if targets.of_classes:
        means = means[:, np.arange(len(truth)), truth.astype(int)]
    elif targets.data.info.has_labels:
        means = np.where(truth == 1, means, 1 - means)
    errors = means - truth
    products = errors @ errors.T / max(np.square(errors).sum(1).min(), 1e-300)

    def loss_and_gradient(weights: Array) -> tuple[float, Array]:
        if not targets.data.info.has_labels:
            return weights @ products @ weights, 2 * products @ weights
        given = np.maximum(weights @ means, 0) + 1e-6  # the probability of what is true
        return -np.log(given).mean(), -(means / given).mean(1)

    found = minimize(
        loss_and_gradient,
        np.full(count, 1 / count),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * count,
        constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1},
        options={"ftol": 1e-10, "maxiter": 500},
    )
    weights: Array = found.x.clip(min=0)
    return weights / weights.sum()
