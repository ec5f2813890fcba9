"""What a model can show of its workings. The report draws each kind."""

from typing import NamedTuple

from torch import Tensor


class Switches(NamedTuple):
    """When the upper layers of a hierarchy change."""

    updates: Tensor  # [B, T, L - 1], 1 where a layer updates and 0 where it is reused


class Clusters(NamedTuple):
    """The mixture component of each row."""

    rows: Tensor  # [B, T, D] with the gaps filled
    chosen: Tensor  # [B, T]
    centers: Tensor  # [k, D]


class Codes(NamedTuple):
    """Each row's place in a latent space."""

    codes: Tensor  # [B, T, latent]


Workings = Switches | Clusters | Codes
