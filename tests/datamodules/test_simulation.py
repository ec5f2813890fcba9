from typing import get_args

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from datamodules.simulation import process
from datamodules.simulation.regression import Pair, Simulation

# Far from the stocks' constants, so that each term of the closed form outweighs the noise.
at_extremes = pytest.mark.parametrize(
    "expected",
    np.array(
        [
            [[0.0, 0.0, 0.7, 0.2, -4.0, 0.0, 0.0], [0.0, -0.3, -0.1, 0.6, -4.0, 0.0, 0.0]],
            [[1.0, -4.0, 0.0, 0.0, -1.0, 0.9, 0.1], [0.2, -0.5, 0.9, -0.4, -4.0, 0.0, 0.0]],
            [[-0.1, -0.7, -0.3, 0.8, -4.0, 0.0, 0.0], [2.0, -4.0, 0.0, 0.0, 0.0, 0.2, 0.9]],
        ]
    ),
)


def g(omega, u, v):
    return omega * (u**omega / 4 + v**-omega / 4 + 1)


@at_extremes
def test_the_best_predictor_is_the_monte_carlo_mean_of_equation_1(expected):
    rng, draws = np.random.default_rng(0), 300_000
    product, omega_m = 100, rng.normal(size=draws)
    for means in expected:
        alpha, *logs = means[:, None] + 0.1 * rng.normal(size=(7, draws))
        beta, u_m, v_m, gamma, u, v = np.exp(logs)
        product *= alpha + beta * g(omega_m, u_m, v_m) + gamma * g(rng.normal(size=draws), u, v)
    mean, error = product.mean(), product.std() / np.sqrt(draws)
    assert error < 0.02 * abs(mean)
    assert process.best_prediction(expected[None])[0] == pytest.approx(mean, abs=3 * error)


@at_extremes
def test_the_best_predictor_equals_gaussian_quadrature(expected):
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    weights /= weights.sum()
    product = 100  # at each value of the market's shock, given which the stocks are independent
    for alpha, *logs in expected:
        beta, u_m, v_m, gamma, u, v = np.exp(np.array(logs)[:, None] + 0.1 * nodes)
        market, own = (g(nodes[:, None], *tails) @ weights for tails in ((u_m, v_m), (u, v)))
        product *= alpha + (beta @ weights) * market + (gamma @ weights) * (own @ weights)
    assert process.best_prediction(expected[None])[0] == pytest.approx(product @ weights, rel=1e-9)


def test_the_intercepts_are_the_supplements():
    intercepts = (1 - sum(process.AR)) * process.stationary_mean(["IBM"])[0]
    assert_allclose(intercepts, [0.021, -0.942, 0, 0.198, -0.886, 0.218, 0.178], atol=5e-4)


def test_the_channels_follow_equation_2_and_their_past_gives_the_best_prediction():
    channels, targets, best = Simulation(pair="AAPL-NKE", steps=20_000).path()
    y_1, y_2 = channels[:, 0], channels[:, 8]
    rounding = 5.1e-6 * (1 + 100 * (abs(y_1) + abs(y_2)))
    assert (abs(targets - 100 * y_1 * y_2) <= rounding).all()
    p = channels.reshape(-1, 2, 8)[..., 1:]
    p[..., 1:] = np.log(p[..., 1:])
    mu = 0.3 * process.stationary_mean(["AAPL", "NKE"])
    phi = mu + 0.9 * p[4:-1] - 0.8 * p[3:-2] + 0.7 * p[2:-3] - 0.6 * p[1:-4] + 0.5 * p[:-5]
    noise = (p[5:] - phi).reshape(-1, 14)
    assert_allclose(noise.mean(0), 0, atol=0.003)
    assert_allclose(np.cov(noise.T), 0.01 * np.eye(14), atol=4e-4)
    assert_allclose(best[5:], process.best_prediction(phi), atol=0.01)


def test_the_generated_targets_are_calibrated_to_the_best_predictor():
    _, targets, best = Simulation().path()
    slope, intercept = np.polyfit(best, targets, 1)
    assert (slope, intercept) == pytest.approx((1, 0), abs=0.05)


def test_the_generators_returns_have_the_predicted_product():
    rng, expected = np.random.default_rng(0), np.array([[0.1, 0, 0.7, 0.2, -1, 0.6, 0.1]] * 2)
    parameters = expected + 0.1 * rng.normal(size=(400_000, 2, 7))
    mean = 100 * process.draw_returns(parameters, rng).prod(1).mean()
    assert mean == pytest.approx(process.best_prediction(expected[None])[0], rel=0.02)


def test_five_steps_predict_the_next_and_the_reference_is_scored_on_the_test_targets():
    data = Simulation(steps=1000, scaling="none")
    (channels, targets, best), info = data.path(), data.info
    assert [len(part) for part in data.splits] == [700, 150, 150]
    assert len({part.inputs.track for part in data.splits}) == 1, "windows are spans of one path"
    batch = data.splits.test.batch(np.arange(150))
    (center,), (scale,) = info.target_scaler.center, info.target_scaler.scale
    truth = batch.target.values.numpy().ravel() * scale + center
    assert_allclose(truth, targets[-150:], atol=1e-4)
    assert_allclose(batch.series.values[-1], channels[-6:-1], rtol=1e-6)
    least = np.mean((truth - best[-150:]) ** 2)
    assert info.references == {"mse_raw_best": pytest.approx(least, rel=1e-5)}
    assert f"mse {least / scale**2:.4f} " in info.notes[0]


def test_each_pair_and_split_seed_has_its_own_path():
    sources = [Simulation(pair=pair, steps=20) for pair in get_args(Pair)]
    sources.append(Simulation(steps=20, split_seed=1))
    assert len({source.fingerprint for source in sources}) == 11


@pytest.mark.parametrize("function", ["exp", "log"])
def test_the_fingerprint_ignores_the_last_bit(function, monkeypatch):
    exact, before = getattr(np, function), Simulation(steps=20_000)
    fingerprint, (channels, _, best) = before.fingerprint, before.path()
    monkeypatch.setattr(np, function, lambda x: np.nextafter(exact(x), np.inf))
    after = Simulation(steps=20_000)
    assert (after.path()[2] != best).any(), "the unrounded values did change"
    assert_array_equal(after.path()[0], channels)
    assert after.fingerprint == fingerprint
