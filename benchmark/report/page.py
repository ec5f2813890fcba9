"""Putting the page together, and saving its figures and tables as files beside it."""

import base64
import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2
import matplotlib

from benchmark.analysis.formats import TextTable, as_latex, as_markdown
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.speed import speed_boards, speed_tables
from benchmark.analysis.style import Style
from benchmark.analysis.summary import summary_tables
from benchmark.analysis.tables import board_tables, styled_boards
from benchmark.report import breakdowns, comparisons, coverage, labels, overall, series, standings
from benchmark.report.figure import STYLE, Figure
from benchmark.report.speed import speed_figures
from benchmark.store.collection import Collection
from benchmark.sweep.tracking import Mirror, Mode
from datamodules.atomic import replacing, write_text
from datamodules.errors import InputError
from datamodules.finding import Locator

PAGE = "report.html"
DOTS_AN_INCH = 130
OF_RESULTS = (
    standings.score_against_cost,
    breakdowns.scores_in_groups,
    standings.learning_curves,
    standings.logged_values,
    labels.probabilities,
    coverage.interval_coverage,
    standings.hardware_costs,
)
OF_ALL_TABLES = (
    comparisons.swept_options,
    overall.mean_ranks,
    overall.skill_and_cost,
    overall.gaps_from_named,
)


class Picture(NamedTuple):
    """A figure that has been saved."""

    title: str
    caption: str
    path: Path
    private: bool

    @property
    def address(self) -> str:
        """The whole image as a data URL, so that the page needs no other file."""
        return f"data:image/png;base64,{base64.b64encode(self.path.read_bytes()).decode()}"


@dataclass
class Section:
    """What the page says of one leaderboard, or of all together."""

    title: str
    board: Leaderboard | None
    tables: list[TextTable]
    folder: Path
    number: int
    pictures: list[Picture] = field(default_factory=list)
    not_drawn: list[str] = field(default_factory=list)

    def add(self, what: str, figures: Iterable[Figure]) -> None:
        """Save the figures. If their files are absent or damaged, the page says so instead."""
        try:
            self.pictures += map(self._save, figures)
        except InputError as error:
            self.not_drawn.append(f"{what}: {error}")

    def _save(self, figure: Figure) -> Picture:
        words = re.findall(r"[a-z0-9]+", f"{self.title[:40]} {figure.title[:60]}".lower())
        path = self.folder / f"{self.number}-{len(self.pictures) + 1}-{'-'.join(words)}.png"
        for form in ("png", "pdf"):
            content = io.BytesIO()
            figure.canvas.savefig(content, format=form, dpi=DOTS_AN_INCH)
            figure.canvas.set_layout_engine("none")  # once is enough, and it is slow
            with replacing(path.with_suffix(f".{form}")) as scratch:
                scratch.write_bytes(content.getvalue())
        return Picture(figure.title, figure.caption, path, figure.private)


def write_report(
    collection: Collection,
    page: Path,
    locator: Locator,
    wandb: Mode | None,
    show_series: bool = False,
    style: Style | None = None,
) -> None:
    """Write the page, and a folder of the same name with its figures and tables."""
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out {page}: the name must end in .html.")
    style = style or Style()
    folder, boards = page.with_suffix(""), styled_boards(collection, style)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with matplotlib.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            here = Locator(locator.data_dir, offline=True)
            sections = _sections(boards, folder, here, show_series, style)
            for timed in speed_boards(collection, style):
                tables, number = list(speed_tables(timed)), len(sections) + 1
                sections.append(Section(f"{timed.title}: speed", None, tables, folder, number))
                sections[-1].add("speed", speed_figures(timed))
        tables = [table for section in sections for table in section.tables]
        write_text(folder / "tables.md", "\n".join(map(as_markdown, tables)))
        write_text(folder / "tables.tex", "\n".join(map(as_latex, tables)))
        write_text(page, _rendered(sections, collection))
    except OSError as error:
        raise InputError(f"Cannot write {page} ({error.strerror}). Give --out.") from error
    mirror = Mirror(page.parent, page.resolve().parent.name, wandb, locator.offline)
    pictures = (picture for section in sections for picture in section.pictures)
    mirror.figures(folder, {each.path: each.caption for each in pictures if not each.private})
    mirror.close()


def _sections(
    boards: list[Leaderboard], folder: Path, locator: Locator, show_series: bool, style: Style
) -> list[Section]:
    sections = []
    for number, board in enumerate(boards, start=1):
        sections.append(
            Section(board.title, board, list(board_tables(board, style)), folder, number)
        )
        for draw in OF_RESULTS:
            sections[-1].add(draw.__name__.replace("_", " "), draw(board))
        sections[-1].add("single series", series.single_series(board, locator, show_series))
    summaries = list(summary_tables(boards, style))
    across = Section("Comparisons", None, summaries, folder, len(boards) + 1)
    for compare in OF_ALL_TABLES:
        across.add(compare.__name__.replace("_", " "), compare(boards))
    return [*sections, across] if across.tables or across.pictures else sections


def _rendered(sections: list[Section], collection: Collection) -> str:
    own = files(__package__)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"markdown": as_markdown, "latex": as_latex}
    results = [run.result for run in collection.runs]
    return environment.from_string((own / "page.html").read_text("utf-8")).render(
        style=(own / "page.css").read_text("utf-8"),
        script=(own / "sorting.js").read_text("utf-8"),
        sections=sections,
        finished=sum(result.status == "done" for result in results),
        failed=[result for result in results if result.status != "done"],
        missing=collection.missing,
        older=len(collection.older),
        damaged=collection.damaged,
    )
