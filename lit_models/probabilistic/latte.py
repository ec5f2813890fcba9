"""LatTe-Flows: a conditional flow over the codes of an autoencoder."""

from typing import Any, ClassVar, Literal

import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batches, Query, Series
from datamodules.info import DataInfo
from lit_models.encoder import Dropout
from lit_models.layers.activity import active_units
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import masked_mean, take
from lit_models.probabilistic.backbone import Backbone
from lit_models.probabilistic.densities import Flow, FlowKind
from lit_models.probabilistic.networks import VectorLSTM
from lit_models.probabilistic.paths import PathModel, Window
from lit_models.probabilistic.scaling import Scaling
from lit_models.search import Around, Space
from lit_models.workings import Codes, Mechanism

JITTER = 0.05  # in deviations of a code
MOMENTUM = 0.05
MOST_LATENT = 16
_TINY_VARIANCE = 1e-12


class LatTeFlows(PathModel):
    """LatTe-Flows, as in its ICLR 2022 submission (a later version is Amiridi et al. 2022, [Latent
    Temporal Flows for Multivariate Analysis of Wearables Data](https://arxiv.org/abs/2210.07475)):
    x_t = g(y_t), h_t = RNN(x_t-1), and the loss ‖y_t - q(x_t)‖² - λ log p(x_t | h_t) of Eq. 2.
    Paths are drawn in the latent space and decoded once.

    Departures from the paper's text:

    - The flow is the density of the code x_t. Eq. 1 prints the reconstruction in its place.
    - That loss has no lower bound: the encoder can shrink its codes, or make one a function of the
      others. So the flow sees codes standardised without a learned gain, by the batch in training
      and by running statistics afterwards, and training adds noise of 0.05 deviations. The second
      term then cannot fall below the entropy of that noise. The decoder reads the noisy code too.
    - The likelihood covers the rows of a window's context as well as those of its horizon.
    - The encoder reads a missing value as the last reading, and its reconstruction is not scored.
    - The LSTM also reads the covariates. The paper gives no sizes, so those of the LSTM and the
      flow are TempFlow's.
    - The paper names no scaling. An autoencoder cannot follow a series out of its training range,
      so one that drifts, such as an exchange rate, is read as its change from the context's mean
      (`scaling=drift`). Other series are not touched. `scaling=none` is the text's literal form.
    - The learning rate falls on a cosine by default.

    `active_units` counts the principal axes of the standardised codes, so that units which copy
    one another count once.

    Args:
        info: The data set's description.
        flow: Coupling blocks, or masked autoregressive ones.
        latent: The size of a code, D in the paper; by default 16, or the number of series if fewer.
        likelihood_weight: λ, for which the paper gives no value. A larger one makes the codes drop
            the panel's smaller factors: at 0.1, Exchange's eight series keep three active units.
        observation_noise: Not in the paper. Adds independent Gaussian noise to the decoded paths,
            with each series' training error of reconstruction. That widens the intervals, which
            are narrow on a surface of `latent` dimensions. It has no effect on training steps.
        coder_hidden: Units in the hidden layer of the encoder, and of the decoder.
        blocks: Blocks of the flow.
        flow_hidden: Units in each layer of a block's network.
        hidden: Units in each layer of the LSTM.
        layers: LSTM layers.
        dropout: Between the layers.
    """

    search: ClassVar[Space] = {"likelihood_weight": Around(10), "coder_hidden": Around(3)}
    reads_covariates = ("calendar", "static")
    code_mean: Tensor  # [latent] running statistics of training
    code_std: Tensor
    error_sums: Tensor  # [2, D] running sums of squared errors of reconstruction, and their counts

    def __init__(
        self,
        info: DataInfo,
        *,
        flow: FlowKind = "realnvp",
        latent: PositiveInt | None = None,
        likelihood_weight: PositiveFloat = 0.01,
        observation_noise: bool = False,
        coder_hidden: PositiveInt = 64,
        blocks: PositiveInt = 3,
        flow_hidden: PositiveInt = 100,
        hidden: PositiveInt = 40,
        layers: PositiveInt = 2,
        dropout: Dropout = 0.1,
        scaling: Scaling = "drift",
        schedule: Literal["constant", "cosine"] = "cosine",
        **shared: Any,
    ) -> None:
        super().__init__(info, 1, scaling=scaling, schedule=schedule, **shared)
        channels = len(info.channels)
        latent = latent or min(MOST_LATENT, channels)
        self.likelihood_weight, self.observation_noise = likelihood_weight, observation_noise
        self.encoder = nn.Sequential(
            nn.Linear(channels, coder_hidden), nn.ELU(), nn.Linear(coder_hidden, latent)
        )
        self.decoder = nn.Sequential(
            nn.Linear(latent, coder_hidden), nn.ELU(), nn.Linear(coder_hidden, channels)
        )
        self.dynamics = Backbone(
            VectorLSTM(latent + self.covariates, hidden, layers, dropout),
            Flow(hidden, latent, flow, blocks, flow_hidden),
            lags=(1,),
        )
        self.register_buffer("code_mean", torch.zeros(latent))
        self.register_buffer("code_std", torch.ones(latent))
        self.register_buffer("error_sums", torch.zeros(2, channels))
        self.working_size = info.horizon * coder_hidden + 4 * flow_hidden + 8 * layers * hidden

    def embed(self, series: Series) -> Tensor:
        """The standardised code [B, T, latent] of each input row, for plotting."""
        rows = series.times.shape[1]
        codes = self._standardised(self.window(series.cleaned(), rows).values)
        # A window ends at its series' last row; a batch begins at the first.
        own = torch.arange(rows, device=codes.device) + rows - series.lengths[:, None]
        return take(codes, own.clamp(max=rows - 1))

    def figure_data(self, series: Series, query: Query) -> Codes:
        return Codes(self.embed(series))

    def mechanisms(self, batches: Batches) -> dict[str, Mechanism]:
        codes = self.observed_codes(batches, lambda window: self._standardised(window.values))
        centred = codes - codes.mean(0)
        axes = torch.linalg.eigh(centred.T @ centred).eigenvectors
        return {"active_units": active_units(centred @ axes)}

    def objective(self, window: Window) -> Tensor:
        values, mask, covariates = window
        codes = self.encoder(values).to(values.dtype)  # [B, R, latent]
        variance, mean = torch.var_mean(codes, (0, 1), correction=0)
        std = (variance + _TINY_VARIANCE).sqrt()
        standard = (codes - mean) / std + JITTER * torch.randn_like(codes)
        squares = (self.decoder(mean + std * standard) - values).square().where(mask, 0.0)
        seen = mask.any(-1, keepdim=True).expand_as(codes)
        nll = self.dynamics.nll(Window(standard, seen, covariates), self.rows)
        if self.training:
            self._track(mean, std, torch.stack([squares.sum((0, 1)), mask.sum((0, 1))]))
        # Eq. 2 over the number of series: both terms come as means, over series and over codes.
        weight = self.likelihood_weight * codes.shape[-1] / values.shape[-1]
        return masked_mean(squares, mask) + weight * nll

    def draw(self, past: Window, covariates: Tensor, noise: Noise, paths: int) -> Tensor:
        known = past._replace(values=self._standardised(past.values))
        standard = self.dynamics.draw(known, covariates, noise, paths)
        decoded: Tensor = self.decoder(self.code_mean + self.code_std * standard)
        if not self.observation_noise:
            return decoded
        squares, count = self.error_sums
        std = (squares / count).nan_to_num(1.0).sqrt()  # 1 for a series that was never observed
        return decoded.addcmul_(std, noise.normal(*decoded.shape[1:]))

    def _standardised(self, values: Tensor) -> Tensor:
        codes: Tensor = (self.encoder(values) - self.code_mean) / self.code_std
        return codes

    @torch.no_grad()
    def _track(self, mean: Tensor, std: Tensor, error_sums: Tensor) -> None:
        self.code_mean.lerp_(mean, MOMENTUM)
        self.code_std.lerp_(std, MOMENTUM)
        self.error_sums.lerp_(error_sums, MOMENTUM)
