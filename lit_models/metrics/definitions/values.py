"""Metrics of predicted values. They share their arithmetic, so families of scores compute them."""

from lit_models.metrics.definitions.base import Metric


class Error(Metric):
    """An error that tables show only when asked, such as one in the data's units."""


class MSE(Metric):
    title, shown, gated = "MSE", True, True


class MacroMSE(Metric):
    title, shown = "Macro MSE", True


class RMSE(Metric):
    title, root_of = "RMSE", "mse"


class RawRMSE(Metric):
    root_of = "mse_raw"


class MAE(Metric):
    title, shown, gated = "MAE", True, True


class OtherCRPS(Metric):
    """A CRPS on another scale than the table's."""

    needs_distribution = True


class CRPS(OtherCRPS):
    title, shown, gated = "CRPS", True, True


class CRPSSum(CRPS):
    title = "CRPS-sum"


class Coverage(Metric):
    """The share of targets in a central interval. Too high is as wrong as too low."""

    higher_is_better, perfect, needs_distribution = None, None, True


class Coverage90(Coverage):
    shown = True


class ELBO(Metric):
    """A generative model reports it among its `diagnostics`."""

    higher_is_better, perfect = True, None
