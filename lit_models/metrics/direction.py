"""Which way a metric improves. It imports nothing, so that reading results needs no torch."""

_HIGHER_IS_BETTER = ("accuracy", "auroc", "auprc", "kappa", "elbo")


def badness(metric: str, value: float) -> float:
    """The value, with the sign that makes lower better."""
    return -value if metric.startswith(_HIGHER_IS_BETTER) else value
