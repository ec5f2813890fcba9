"""The process of Zhang et al. (2021, section 4), and its best predictor in closed form.

The last two axes of parameters are [2, 7]: the two stocks, and `PARAMETERS`. All but alpha are
held as logarithms, the scale on which they are autoregressive.
"""

import numpy as np
from scipy.signal import lfilter

from datamodules.arrays import Array

PARAMETERS = ("alpha", "beta", "u_market", "v_market", "gamma", "u", "v")
# Fitted by Yan, Wu and Zhang (2019, Table 2), as the mGRN paper's supplement uses them.
STOCKS = {
    "AAPL": (0.0256, 0.3295, 1.0, 1.7909, 0.6071, 2.0504, 1.6992),
    "BA": (-0.0223, 0.3276, 1.8424, 1.8344, 0.6043, 1.7252, 1.494),
    "CAT": (0.0653, 0.3882, 1.0, 1.9623, 0.5947, 1.9417, 1.663),
    "CVX": (0.0368, 0.3322, 1.0, 1.9017, 0.5898, 1.7723, 1.5853),
    "DIS": (0.0075, 0.3557, 1.6818, 2.0383, 0.5651, 1.9214, 1.6551),
    "DWDP": (-0.0231, 0.3644, 1.7973, 1.8581, 0.5576, 1.934, 1.6005),
    "IBM": (0.0686, 0.433, 1.0, 1.9335, 0.5216, 2.0673, 1.8113),
    "INTC": (0.041, 0.424, 1.0, 1.6414, 0.5443, 1.7529, 1.5982),
    "JNJ": (-0.0091, 0.343, 1.8771, 2.0107, 0.573, 2.1325, 1.7065),
    "KO": (0.0219, 0.3828, 1.4783, 1.9378, 0.5759, 1.999, 1.6679),
    "MMM": (0.0037, 0.4023, 1.8597, 1.933, 0.5658, 1.9396, 1.7124),
    "NKE": (-0.0083, 0.3627, 2.438, 1.946, 0.7101, 3.1765, 2.6941),
    "PG": (0.0335, 0.3829, 1.375, 1.9521, 0.5998, 2.0163, 1.7129),
    "WMT": (-0.0237, 0.3769, 1.8415, 1.6061, 0.5488, 1.8287, 1.6256),
}
SHRINKAGE = (1, 10, 1, 1, 10, 1, 1)  # a tenth of beta and gamma makes the target predictable
AR = (0.9, -0.8, 0.7, -0.6, 0.5)
VARIANCE = 0.01  # of each parameter's innovation
A = 4
TARGET_SCALE = 100


def stationary_mean(stocks: list[str]) -> Array:
    """[2, 7] the level that each parameter reverts to."""
    mean: Array = np.array([STOCKS[stock] for stock in stocks]) / SHRINKAGE
    mean[:, 1:] = np.log(mean[:, 1:])
    return mean


def draw_parameters(mean: Array, steps: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Paths [steps, 2, 7] from their mean (eq. 2), and each step's mean given the past (eq. 3)."""
    innovations = rng.normal(0, np.sqrt(VARIANCE), (steps, *mean.shape))
    paths = mean + lfilter([1], [1, *np.negative(AR)], innovations, axis=0)
    return paths, paths - innovations


def natural(parameters: Array) -> Array:
    """The parameters themselves, in place of their logarithms."""
    return np.concatenate([parameters[..., :1], np.exp(parameters[..., 1:])], -1)


def draw_returns(parameters: Array, rng: np.random.Generator) -> Array:
    """y [N, 2] at parameters [N, 2, 7] (eq. 1). The market's shock is all that the two share."""
    alpha, beta, u_market, v_market, gamma, u, v = np.moveaxis(parameters, -1, 0)
    market, own = np.split(rng.normal(size=(len(parameters), 3)), [1], axis=1)
    returns: Array = (
        alpha + np.exp(beta) * _g(market, u_market, v_market) + np.exp(gamma) * _g(own, u, v)
    )
    return returns


def best_prediction(expected: Array) -> Array:
    """[N] E[100 y₁ y₂ | past], from the parameters' means given the past [N, 2, 7]."""
    alpha, beta, u_market, v_market, gamma, u, v = expected.T  # each [2, N]
    own = alpha + np.exp(gamma + VARIANCE / 2) * _mean_of_g(u, v)
    loading = np.exp(beta + VARIANCE / 2)
    market = loading * _mean_of_g(u_market, v_market)
    # Only the two market terms depend on each other. E[g₁ g₂] expands into nine terms.
    tails = np.stack([u_market, -v_market], 1)  # [stock, tail, N]
    single = _second_moment(tails, VARIANCE).sum((0, 1))
    crossed = _second_moment(tails[0][:, None] + tails[1], 2 * VARIANCE).sum((0, 1))
    shared = loading.prod(0) * (1 + single / A + crossed / A**2)
    best: Array = TARGET_SCALE * (own.prod(0) + own[0] * market[1] + own[1] * market[0] + shared)
    return best


def _g(shock: Array, log_u: Array, log_v: Array) -> Array:
    heavy_tailed: Array = shock * ((np.exp(shock * log_u) + np.exp(-shock * log_v)) / A + 1)
    return heavy_tailed


def _mean_of_g(log_u: Array, log_v: Array) -> Array:
    mean: Array = (_first_moment(log_u, VARIANCE) + _first_moment(-log_v, VARIANCE)) / A
    return mean


def _first_moment(mean: Array, variance: float) -> Array:
    """E[ω exp(ωL)] for independent ω ~ N(0, 1) and L ~ N(mean, variance)."""
    rest = 1 - variance
    moment: Array = mean * rest**-1.5 * np.exp(mean**2 / (2 * rest))
    return moment


def _second_moment(mean: Array, variance: float) -> Array:
    """E[ω² exp(ωL)], likewise."""
    rest = 1 - variance
    moment: Array = (rest + mean**2) * rest**-2.5 * np.exp(mean**2 / (2 * rest))
    return moment
