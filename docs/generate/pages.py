"""Filling in the pages that hold results.

`<!-- MAKER: ARGUMENT OPTION=VALUE... -->` begins a generated part, and `<!-- end -->` ends it.
"""

import re
from collections.abc import Callable
from pathlib import Path

from docs.generate import figures, findings, results
from docs.generate.recording import recorded

DOCS = Path(__file__).parents[1]
PAGES = [DOCS.parent / "README.md", DOCS / "results.md", *sorted(DOCS.glob("results/*.md"))]
_OF_AN_EXPERIMENT: dict[str, Callable[..., str]] = {
    "scores": results.scores,
    "summary": results.summary,
    "skill": results.skill,
    "figures": figures.shown,
}
_MAKERS = _OF_AN_EXPERIMENT | {
    "claims": findings.claims,
    "leaders": findings.leaders,
    "papers": findings.papers,
}
_PART = re.compile(rf"(<!-- ({'|'.join(_MAKERS)}): (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(path: Path) -> str:
    """The page as it stands, with each generated part made anew."""

    def made(found: re.Match[str]) -> str:
        argument, *words = found[3].split()
        options = dict(word.split("=", 1) for word in words)
        if found[2] in _OF_AN_EXPERIMENT and not recorded(argument):
            return f"{found[1]}The experiment `{argument}` has not been run.\n{found[4]}"
        return f"{found[1]}{_MAKERS[found[2]](argument, **options)}\n{found[4]}"

    return _PART.sub(made, path.read_text("utf-8"))
