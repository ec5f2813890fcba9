"""Figures of the score against an option that was swept."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from benchmark.analysis.folds import FOLD
from benchmark.analysis.leaderboard import TAGS, Leaderboard, Standing, in_order_of_values
from benchmark.analysis.statistics import grouped
from benchmark.report.figure import Figure, canvas, legend, line_styles, score_axis, scored, short
from benchmark.store.options import Options, format_options, format_value

RATE, PATTERN = "data.missing_rate", "data.missing_pattern"


class _Point(NamedTuple):
    """A standing, seen along one option."""

    board: Leaderboard
    standing: Standing
    value: Any
    of_data: dict[str, Any]  # the other options that any run has set
    of_model: dict[str, Any]

    @property
    def data(self) -> str:
        simulated = "(simulated)" if self.board.cell.simulated else ""
        return " ".join(filter(None, [self.board.name, format_options(self.of_data), simulated]))

    @property
    def model(self) -> tuple[str, str]:
        result = self.standing.first
        return self.board.style.name(result.cell.settings.model), TAGS.get(result.origin, "")


def swept_options(boards: list[Leaderboard]) -> Iterator[Figure]:
    """The score against each option in which runs differ that are otherwise alike."""
    rows = [(board, each) for board in boards for each in scored(board)]
    chosen = (key for board, each in rows for key in each.first.cell.chosen)
    keys = [key for key in dict.fromkeys(chosen) if key not in (FOLD, "data.folds")]
    for key in keys:
        points = [
            _point(*row, key, keys) for row in rows if key in row[1].first.cell.identifying_options
        ]
        points = _under_each_pattern(points) if key == RATE else points
        for on_data in grouped(
            points, lambda p: (p.data, p.board.cell.headline, not p.board.folds)
        ):
            lines = grouped(on_data, lambda point: (point.model, format_options(point.of_model)))
            if lines := [line for line in lines if len({format_value(p.value) for p in line}) > 1]:
                yield _against(key, lines)


def _point(board: Leaderboard, standing: Standing, key: str, keys: list[str]) -> _Point:
    """A run that left an option alone has its default, and so lies on the same line."""
    cell = standing.first.cell
    options = cell.settings.options
    others = Options({k: options[k] for k in keys if k != key and options.get(k) is not None})
    of_model = others.without("data") | cell.training
    return _Point(board, standing, options[key], others.only("data"), of_model)


def _under_each_pattern(points: list[_Point]) -> list[_Point]:
    """A point at which nothing is hidden begins the curve of every pattern."""
    patterns = dict.fromkeys(each.of_data[PATTERN] for each in points if PATTERN in each.of_data)
    repeated = []
    for point in points:
        source = point.standing.first.cell.evaluated
        if patterns and point.value == (source.missing_rate if source else 0):
            repeated += [point._replace(of_data=point.of_data | {PATTERN: p}) for p in patterns]
        else:
            repeated.append(point)
    return repeated


def _label(point: _Point, firsts: list[_Point]) -> str:
    """The model, and what tells this line of it from its others."""
    (name, tag), others = point.model, [each for each in firsts if each.model == point.model]
    apart = {
        key: value
        for key, value in point.of_model.items()
        if any(each.of_model.get(key) != value for each in others)
    }
    shown = Options(apart).bare("model")
    return (
        f"{name} {format_options(shown)}".strip()
        + tag
        + (" (floor)" if point.standing.floor else "")
    )


def _against(key: str, lines: list[list[_Point]]) -> Figure:
    firsts = [line[0] for line in lines]
    board, labels = firsts[0].board, [_label(point, firsts) for point in firsts]
    values = sorted((point.value for line in lines for point in line), key=in_order_of_values)
    numeric = all(type(value) in (int, float) for value in values)
    categories = list(dict.fromkeys(map(format_value, values)))
    drawing, ((axes,),) = canvas()
    look, handles = line_styles(sorted(labels)), {}  # A model's colour must not follow its rank.
    for line, label in zip(lines, labels, strict=True):
        places = [p.value if numeric else categories.index(format_value(p.value)) for p in line]
        spreads = [point.standing.spread(board.cell.headline) for point in line]
        rows = [(x, s.mean, s.deviation or 0) for x, s in zip(places, spreads, strict=True) if s]
        style = ("--" if line[0].standing.floor else "-") if numeric else ""
        handles[label] = axes.errorbar(
            *zip(*sorted(rows), strict=True),
            linestyle=style,
            linewidth=1,
            markersize=4,
            **look[label],
        )[0]
    if not numeric:
        axes.set_xticks(range(len(categories)), map(short, categories), rotation=30, ha="right")
        axes.set_xlim(-0.5, len(categories) - 0.5)
    axes.set(xlabel=key, ylabel=score_axis(board))
    legend(drawing, handles)
    caption = f"On {firsts[0].data}. Mean ± deviation over seeds."
    return Figure(f"Score against {key}", caption, drawing)
