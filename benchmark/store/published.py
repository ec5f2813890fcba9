"""Figures from papers, which are kept beside a plan and never shown as ours."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from benchmark.store.cell import Cell
from benchmark.store.options import Options, format_options


class Published(BaseModel):
    """One published table's figures, and whether they may be compared with ours."""

    model_config = ConfigDict(extra="forbid")

    data: str
    # The data options, or the file's checksum, that it applies to. It is shown beside no others.
    where: dict[Annotated[str, Field(pattern=r"^(data\..+|checksum)$")], Any] = {}
    source: str
    protocol: str
    verdict: Literal["comparable", "different protocol", "doubtful"]
    # The values without which it is not comparable. Planning adds those of the other data options:
    # their defaults or, where this is None, what the experiment file sets.
    needs: dict[Annotated[str, Field(pattern=r"^((data|model)\..+|checksum)$")], Any] | None = None
    regardless_of: list[Annotated[str, Field(pattern=r"^data\.")]] = []
    reason: str
    figures: dict[str, dict[str, float]]  # by model, then by metric

    def applies_to(self, cell: Cell) -> bool:
        """Whether it is shown beside this cell's table."""
        facts = _facts(cell)
        matches = all(facts.get(key) == value for key, value in self.where.items())
        return matches and self.data == cell.settings.data

    def judged(self, cells: list[Cell]) -> "Published":
        """The entry with the verdict that it has beside the cells of one table."""
        if self.verdict != "comparable" or not self.needs:
            return self
        # The cells of a table have one fingerprint, so the data is right if any of them is.
        data = Options(self.needs).without("model")
        unmet = min((_unmet(data, cell) for cell in cells), key=len)
        own = Options(self.needs).only("model")
        reason = self.reason
        for model in dict.fromkeys(row.partition(" ")[0] for row in self.figures):
            variants = [_unmet(own, cell) for cell in cells if cell.settings.model == model]
            if variants and all(variants):
                unmet |= variants[0]
            if any(variants):
                reason = f"{self.reason} That holds for our rows with {own} only."
        if not unmet:
            return self.model_copy(update={"reason": reason})
        theirs = Options(self.needs).only(*unmet)
        reason = f"The figures are for {theirs}, and our runs have {format_options(unmet)}."
        return self.model_copy(update={"verdict": "different protocol", "reason": reason})


def _facts(cell: Cell) -> dict[str, Any]:
    return cell.settings.options | {"checksum": cell.checksum}


def _unmet(needs: dict[str, Any], cell: Cell) -> dict[str, Any]:
    """The cell's values that differ. An option that its model or release lacks cannot."""
    facts = _facts(cell)
    return {key: facts[key] for key, value in needs.items() if facts.get(key, value) != value}
