"""Comparing a table's rows with its best, and saying in words what that shows."""

from typing import NamedTuple

import numpy as np

from benchmark.analysis.differences import FEWEST_UNITS, Evidence, behind_best
from benchmark.analysis.jackknife import Jackknife
from benchmark.analysis.reference import jackknife_of
from benchmark.analysis.standing import Standing
from lit_models.metrics.direction import badness

MOST_NAMED = 4


class Comparison(NamedTuple):
    """What holds for a whole table. Each row's own part is in its `Standing`."""

    margin: float = 0.0  # in the headline metric's units
    notes: tuple[str, ...] = ()
    too_few_units: bool = False


def compare_with_best(standings: list[Standing], headline: str, margin: float) -> Comparison:
    """Give each standing after the first its difference. `margin` is a share of the best score."""
    if len(standings) < 2:
        return Comparison()
    found = [(each, parts) for each in standings if (parts := _jackknives(each, headline))]
    if not found or found[0][0] is not standings[0]:
        lacking = standings[0].name if found else "the runs"
        why = f"No interval can be given: {headline} is not stored by sample for {lacking}."
        return Comparison(notes=(why,))
    _, units, labelled = found[0][1][0]
    if units < FEWEST_UNITS:
        why = (
            f"The test split has {units} independent unit(s), and an interval needs "
            f"{FEWEST_UNITS}. Nothing is marked, and the order may be luck."
        )
        return Comparison(notes=(why,), too_few_units=True)
    found = [(each, parts) for each, parts in found if {part.units for part in parts} == {units}]
    tested, evidence = [each for each, _ in found], [_evidence(*each, headline) for each in found]
    margin *= abs(evidence[0].scores.mean())
    differences = behind_best(evidence, units, labelled) if len(tested) > 1 else []
    for standing, difference in zip(tested[1:], differences, strict=True):
        standing.difference, standing.finding = difference, difference.finding(margin)
    notes = _on_single_seeds(tested)
    if untested := [each.name for each in standings[1:] if each.difference is None]:
        notes.append(f"No interval for {_in_words(untested)}: the scores by sample are missing.")
    return Comparison(margin, tuple(notes))


def verdict(standings: list[Standing], comparison: Comparison) -> str:
    """Who is best, who is or may be as good, and how that compares with the floors."""
    if not standings:
        return "No run finished."
    best, *others = standings
    if comparison.too_few_units:
        beaten = best.floor and not all(each.floor for each in others)
        opening = "A floor wins, perhaps by luck" if beaten else "No verdict"
        return f"{opening}: {best.name} scores best, on too few units."
    others = [each for each in others if each.name != best.name]  # under another strategy
    floors = [each for each in others if each.floor]
    if not best.floor:
        sentences = [f"The best is {best.name}; {_against(floors)}."]
    elif len(floors) == len(others):
        sentences = [f"Only floors were run; the best is {best.name}."]
    else:
        sentences = [f"A floor wins: no model beats {best.name}."]
    for finding, opening in (("as good", "As good"), ("undecided", "Too little evidence on")):
        if names := [each.name for each in others if each.finding == finding]:
            sentences.append(f"{opening}: {_in_words(names)}.")
    return " ".join(sentences)


def _against(floors: list[Standing]) -> str:
    differences = [each.difference for each in floors if each.difference]
    if not floors:
        return "no floor was run, so add one to --models"
    if any(each.low <= 0 for each in differences):
        return "it does not clearly beat the floors"
    if len(differences) < len(floors):
        return "it is ahead of the floors, but the gap could not be tested"
    return "it beats every floor"


def _jackknives(standing: Standing, headline: str) -> list[Jackknife]:
    """One for each seed, or none."""
    score = standing.spread(headline)
    parts = [jackknife_of(run, headline) for run in standing.runs]
    sound = [
        part for part in parts if part and (part.units == 1 or np.isfinite(part.left_out).all())
    ]
    return sound if score and np.isfinite(score.mean) and len(sound) == len(parts) else []


def _evidence(standing: Standing, parts: list[Jackknife], headline: str) -> Evidence:
    sign, scores = badness(headline, 1), [run.result.metrics[headline] for run in standing.runs]
    left_out = np.mean([part.left_out for part in parts], 0)
    return Evidence(sign * np.array(scores), sign * left_out, _erratic(standing))


def _erratic(standing: Standing) -> bool:
    return standing.first.cell.seeded and (standing.trained or len(standing.runs) == 1)


def _on_single_seeds(standings: list[Standing]) -> list[str]:
    erratic = [each for each in standings if _erratic(each)]
    single = [each.name for each in erratic if len(each.runs) == 1]
    if not single:
        return []
    if len(single) < len(erratic):
        return [f"One seed of {_in_words(single)}: taken to vary as the median trained model does."]
    return [
        f"One seed of {_in_words(single)}: the intervals leave out the luck of training, so they "
        "compare these runs and not the models. Run three seeds or more."
    ]


def _in_words(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    if len(names) > MOST_NAMED:
        names[MOST_NAMED - 1 :] = [f"{len(names) - MOST_NAMED + 1} more"]
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
