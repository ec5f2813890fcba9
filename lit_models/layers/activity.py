"""How many of a latent code's units carry anything of the data."""

from torch import Tensor

from lit_models.workings import Mechanism

LEAST_VARIANCE = 0.01
COLLAPSED_SHARE = 1 / 16  # a code is usually wider than its data needs, so a low share is no fault


def active_units(codes: Tensor) -> Mechanism:
    """The number of units whose variance over the codes [N, L] exceeds 0.01.

    That is the count of Burda et al. (2016, https://arxiv.org/abs/1509.00519). Give it the
    posterior's means, not its draws, whose noise would count as activity.

    >>> import torch
    >>> active_units(torch.tensor([[0.0, 5.0, 1.0], [1.0, 5.0, -1.0]]))
    Mechanism(value=2, collapsed=None)
    """
    units = codes.shape[1]
    active = int((codes.float().var(0, correction=0) > LEAST_VARIANCE).sum())
    if active > COLLAPSED_SHARE * units:
        return Mechanism(active)
    return Mechanism(active, f"uses {active} of {units} latent units")
