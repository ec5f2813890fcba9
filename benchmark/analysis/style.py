"""What a user may choose about the tables, and how numbers and names are then written."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from benchmark.analysis.differences import MARGIN
from benchmark.analysis.standing import Standing
from benchmark.analysis.statistics import Spread
from benchmark.planning.experiment import SHIPPED
from benchmark.store.files import parse_yaml
from datamodules.errors import InputError
from lit_models.metrics.definitions import built_in_metrics

UNKNOWN = "-"


@dataclass(frozen=True, kw_only=True)
class Style:
    """The options of `imtsbench results` that shape its tables."""

    metrics: tuple[str, ...] = ()  # the columns; by default the usual ones that the runs have
    digits: int | None = None  # by default 4, and 6 for a score under 0.05
    names: dict[str, str] = field(default_factory=dict)  # of models, metrics and data sets
    margin: float = MARGIN
    against: str | None = None  # the model that gaps count from, in place of the best
    by: tuple[str, ...] = ()  # what scores are broken down by
    brief: bool = False  # deviations for the headline metric alone, as suits a terminal

    def name(self, text: str) -> str:
        """A name as a whole, or else its first word, before any options."""
        first, space, rest = text.partition(" ")
        return self.names.get(text) or self.names.get(first, first) + space + rest

    def label(self, standing: Standing) -> str:
        """A row's name, with what sets it apart from the others."""
        place = "" if standing.processes == 1 else f" {standing.processes}×{standing.strategy}"
        return standing.name + place + (" (floor)" if standing.floor else "")

    def number(self, value: float, like: float) -> str:
        """With the digits that suit the score `like`."""
        usual = 6 if abs(like) < 0.05 else 4
        return f"{value:.{usual if self.digits is None else self.digits}f}"

    def spread(self, found: Spread | None) -> str:
        """The mean ± the deviation, as far as they are known."""
        if found is None:
            return UNKNOWN
        return " ± ".join(self.number(value, found.mean) for value in found if value is not None)


def chosen_style(
    metrics: Sequence[str],
    digits: int | None,
    names: dict[str, str],
    as_in_papers: bool,
    margin: float | None,
    against: str | None,
    by: Sequence[str],
    brief: bool = False,
) -> Style:
    """The style of these flags, once they have been checked."""
    if margin is not None and not 0 <= margin < 1:
        raise InputError(f"--margin {margin}: expected a share of the best score, such as 0.02.")
    return Style(
        metrics=tuple(metrics),
        digits=digits,
        names=paper_names() | names if as_in_papers else names,
        margin=MARGIN if margin is None else margin,
        against=against,
        by=tuple(dict.fromkeys(by)),
        brief=brief,
    )


def paper_names() -> dict[str, str]:
    """The built-in models, metrics and data sets as papers write them."""
    path = SHIPPED / "names" / "paper.yaml"
    names: dict[str, str] = parse_yaml(path.read_bytes(), str(path))
    return names | {key: each.title for key, each in built_in_metrics().items() if each.title}
