"""Filling in the pages that hold results.

`<!-- MAKER: ARGUMENT OPTION=VALUE... -->` begins a generated part, and `<!-- end -->` ends it.
"""

import re
from collections.abc import Callable
from pathlib import Path

from docs.generate import figures, findings, results

DOCS = Path(__file__).parents[1]
PAGES = [DOCS.parent / "README.md", DOCS / "results.md", *sorted(DOCS.glob("results/*.md"))]
_MAKERS: dict[str, Callable[..., str]] = {
    "scores": results.scores,
    "summary": results.summary,
    "skill": results.skill,
    "figures": figures.shown,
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
        return f"{found[1]}{_MAKERS[found[2]](argument, **options)}\n{found[4]}"

    return _PART.sub(made, path.read_text("utf-8"))
