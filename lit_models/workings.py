"""What a model can show of its workings: figures for its row, and what the report draws."""

from typing import NamedTuple

from torch import Tensor


class Mechanism(NamedTuple):
    """How much a part of the model is used. The value joins the run's row."""

    value: float
    collapsed: str | None = None  # what a table warns of, such as "uses 3 of 50 clusters"


class Switches(NamedTuple):
    """When the upper layers of a hierarchy change."""

    updates: Tensor  # [B, T, L - 1], 1 where a layer updates and 0 where it is reused


class Clusters(NamedTuple):
    """The mixture component of each row."""

    rows: Tensor  # [B, T, D] with the gaps filled
    chosen: Tensor  # [B, T]
    centers: Tensor  # [k, D]
    forecast: Tensor | None = None  # [B, Q, k] the mixture's weights at the query's rows


class Codes(NamedTuple):
    """Each row's place in a latent space."""

    codes: Tensor  # [B, T, latent]


Workings = Switches | Clusters | Codes
