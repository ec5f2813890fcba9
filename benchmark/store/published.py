"""Figures from papers, which are kept beside a plan and never shown as ours."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field


class Published(BaseModel):
    """One published table's figures, and whether they may be compared with ours."""

    model_config = ConfigDict(extra="forbid")

    data: str
    # The data options, or the file's checksum, that it applies to.
    where: dict[Annotated[str, Field(pattern=r"^(data\..+|checksum)$")], Any] = {}
    source: str
    protocol: str
    verdict: Literal["comparable", "different protocol", "doubtful"]
    reason: str
    figures: dict[str, dict[str, float]]  # by model, then by metric
