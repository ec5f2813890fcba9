"""Which way a metric improves. It imports no torch, so that reading results needs none."""

from collections.abc import Mapping

# For a user's metrics, by name: is higher better? None if the class does not say.
Directions = Mapping[str, bool | None]

# A perfect prediction scores 1 on each of these.
SHARES = frozenset({"accuracy", "auroc", "auroc_micro", "auprc", "auprc_micro", "kappa"})
_HIGHER_IS_BETTER = SHARES | {"elbo"}


def badness(metric: str, value: float, own: Directions) -> float:
    """A score, of either split or of one channel, with the sign that makes lower better."""
    name = metric if metric in own else metric.removeprefix("val_").partition("/")[0]
    higher_is_better = own.get(name, name in _HIGHER_IS_BETTER)
    return -value if higher_is_better else value
