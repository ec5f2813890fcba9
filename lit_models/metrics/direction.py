"""Which way a metric improves. It imports nothing, so that reading results needs no torch."""

_HIGHER_IS_BETTER = ("accuracy", "auroc", "auprc", "kappa", "elbo")
_declared: dict[str, bool] = {}


def declare(higher_is_better: dict[str, bool | None]) -> None:
    """Note the direction of a user's metrics, by name. None is an unknown direction."""
    _declared.update({name: up for name, up in higher_is_better.items() if up is not None})


def badness(metric: str, value: float) -> float:
    """The value, with the sign that makes lower better."""
    return -value if _declared.get(metric, metric.startswith(_HIGHER_IS_BETTER)) else value
