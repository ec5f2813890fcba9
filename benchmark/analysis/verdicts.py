"""Comparing a table's rows with its best or a named one, and saying in words what that shows."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from benchmark.analysis.claims import Claim, first_is_best
from benchmark.analysis.differences import FEWEST_UNITS, Evidence, behind_best, gaps_from_first
from benchmark.analysis.folds import pooled_jackknife
from benchmark.analysis.jackknife import Jackknife
from benchmark.analysis.reference import jackknife_of
from benchmark.analysis.shortfall import FACTORS, shortfall
from benchmark.analysis.standing import Standing, targets_of
from benchmark.analysis.statistics import grouped
from benchmark.store.results import Run
from datamodules.info import Folding

MOST_NAMED = 4


class Comparison(NamedTuple):
    """What holds for a whole table. Each row's own part is in its `Standing`."""

    margin: float = 0.0  # in the headline metric's units
    notes: tuple[str, ...] = ()
    too_few_units: bool = False


class Judgement(NamedTuple):
    """Whether the model of `--against` is the best."""

    named: Standing
    claim: Claim[str]
    sentence: str


class _Tested(NamedTuple):
    """The rows that have scores by sample on the same units as the first."""

    standings: list[Standing]
    evidence: list[Evidence]
    units: int
    labelled: bool


def compare_with_best(
    standings: list[Standing], headline: str, margin: float, folding: Folding | None = None
) -> Comparison:
    """Give each standing after the first its difference. `margin` is a share of the best score."""
    if len(standings) < 2:
        return Comparison()
    found = _tested(standings, headline, folding)
    if found is None:
        some = any(_jackknives(each, headline, folding) for each in standings)
        lacking = standings[0].name if some else "the runs"
        why = f"No interval can be given: {headline} is not stored by sample for {lacking}."
        return Comparison(notes=(why,))
    tested, evidence, units, labelled = found
    if units < FEWEST_UNITS:
        split = "smallest fold" if folding and units == 1 else "test split"
        why = (
            f"The {split} has {units} independent unit(s), and an interval needs "
            f"{FEWEST_UNITS} in all. Nothing is marked, and the order may be luck."
        )
        return Comparison(notes=(why,), too_few_units=True)
    margin *= abs(evidence[0].scores.mean())
    gaps = gaps_from_first(evidence, units, labelled) if len(tested) > 1 else []
    for standing, gap in zip(tested[1:], gaps, strict=True):
        standing.difference = gap.difference(len(tested))
        standing.finding = standing.difference.finding(margin)
        if standing.finding == "undecided":
            standing.shortfall = shortfall(gap, len(tested), margin)
    notes = [*_on_shortfalls(tested), *_on_single_seeds(tested)]
    if untested := [each.name for each in standings[1:] if each.difference is None]:
        notes.append(f"No interval for {in_words(untested)}: the scores by sample are missing.")
    return Comparison(margin, tuple(notes))


def compare_with_named(
    named: Standing, standings: list[Standing], headline: str, folding: Folding | None
) -> Judgement:
    """Give each other standing its difference from this one, and judge whether that is the best."""
    others = [each for each in standings if each is not named]
    found = _tested([named, *others], headline, folding)
    rivals = [each for each in others if each.name != named.name]  # not under another strategy
    if found is None or found.units < FEWEST_UNITS or len(found.standings) < 2 or not rivals:
        untested = Claim([], [each.name for each in rivals] or [named.name])
        return Judgement(named, untested, f"Is {named.name} the best? It cannot be tested here.")
    tested, evidence, units, labelled = found
    differences = behind_best(evidence, units, labelled)
    for standing, difference in zip(tested[1:], differences, strict=True):
        standing.behind_named = difference
    kept = [at for at, each in enumerate(tested) if each is named or each.name != named.name]
    claim = first_is_best([evidence[at] for at in kept], units, labelled)
    ahead, unbeaten = claim.by_name([tested[at].name for at in kept])
    whole = Claim(ahead, unbeaten + [each.name for each in rivals if each.behind_named is None])
    return Judgement(named, whole, claim_in_words(named.name, whole))


def claim_in_words(name: str, claim: Claim[str]) -> str:
    """The question whether this model is the best, and its answer."""
    if claim.ahead:
        answer = f"No: it is clearly behind {in_words(claim.ahead)}."
    elif claim.unbeaten:
        unbeaten = in_words(claim.unbeaten)
        answer = f"Undecided: it is not clearly behind any row, nor clearly ahead of {unbeaten}."
    else:
        answer = "Yes: it is clearly ahead of every other row."
    return f"Is {name} the best? {answer}"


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
            sentences.append(f"{opening}: {in_words(names)}.")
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


def _tested(standings: list[Standing], headline: str, folding: Folding | None) -> _Tested | None:
    found = [(each, _jackknives(each, headline, folding)) for each in standings]
    if not found[0][1]:
        return None
    _, units, labelled = found[0][1][0]
    found = [(each, parts) for each, parts in found if {part.units for part in parts} == {units}]
    evidence = [_evidence(each, parts, headline, folding) for each, parts in found]
    return _Tested([each for each, _ in found], evidence, units, labelled)


def _jackknives(standing: Standing, headline: str, folding: Folding | None) -> list[Jackknife]:
    """One for each seed, or none."""
    score = standing.spread(headline)
    if not score or not np.isfinite(score.mean):
        return []
    parts = [part for runs in standing.passes if (part := _of_pass(runs, headline, folding))]
    return parts if len(parts) == len(standing.runs) else []


def _of_pass(runs: Sequence[Run], headline: str, folding: Folding | None) -> Jackknife | None:
    parts = [part for run in runs if (part := jackknife_of(run, headline))]
    if len(parts) < len(runs):
        return None
    if single := next((part for part in parts if part.units == 1), None):
        return single  # which gives no interval
    if not all(np.isfinite(part.left_out).all() for part in parts):
        return None
    if folding is None:
        return parts[0]
    return pooled_jackknife(parts, _scores(runs, headline), targets_of(runs), headline, folding)


def _scores(runs: Sequence[Run], headline: str) -> list[float]:
    return [run.result.metrics[headline] or 0.0 for run in runs]


def _evidence(
    standing: Standing, parts: list[Jackknife], headline: str, folding: Folding | None
) -> Evidence:
    sign, by_period = standing.first.cell.metric(headline).as_loss(1), None
    if folding and folding.rolling:
        by_period = sign * np.mean([_scores(runs, headline) for runs in standing.passes], 0)
    left_out = sign * np.mean([part.left_out for part in parts], 0)
    scores = sign * np.array(standing.by_seed(headline))
    return Evidence(scores, left_out, _erratic(standing), by_period)


def _on_shortfalls(standings: list[Standing]) -> Iterator[str]:
    seeds = max(len(each.runs) for each in standings)
    short = [(each, each.shortfall) for each in standings if each.shortfall]
    for alike in grouped(short, lambda pair: (pair[1].limit, pair[1].factor is None)):
        limit, names = alike[0][1].limit, in_words([each.name for each, _ in alike])
        factors = [found.factor for _, found in alike if found.factor]
        if not factors:
            needed = f"not even {FACTORS[-1]} times as much"
        elif limit == "seeds":
            needed = f"about {_from_to([math.ceil(seeds * factor) for factor in factors])} seeds"
        else:
            needed = f"about {_from_to(factors)} times as much"
        yield f"Limited by the {limit}: {names}. At the present gaps, {needed} would decide."


def _from_to(values: Sequence[float]) -> str:
    return " to ".join(f"{value:g}" for value in sorted({min(values), max(values)}))


def _erratic(standing: Standing) -> bool:
    return standing.first.cell.seeded and (standing.trained or len(standing.runs) == 1)


def _on_single_seeds(standings: list[Standing]) -> list[str]:
    erratic = [each for each in standings if _erratic(each)]
    single = [each.name for each in erratic if len(each.runs) == 1]
    if not single:
        return []
    if len(single) < len(erratic):
        return [f"One seed of {in_words(single)}: taken to vary as the median trained model does."]
    return [
        f"One seed of {in_words(single)}: the intervals leave out the luck of training, so they "
        "compare these runs and not the models. Run three seeds or more."
    ]


def in_words(names: list[str], most: int = MOST_NAMED) -> str:
    """A list for a sentence, which counts the names that would make it long."""
    names = list(dict.fromkeys(names))
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
