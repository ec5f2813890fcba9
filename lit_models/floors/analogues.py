"""The floor for distributions: what followed in training when the linear forecast was alike."""

import torch
from pydantic import PositiveInt
from torch import Tensor

from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo
from lit_models.floors.linear import Linear
from lit_models.floors.summary import thinned
from lit_models.layers.noise import Noise

MOST_TARGETS = 4_000_000  # over all channels; with more, a fixed random draw of them is searched
ANCHORS = 128  # forecasts for each channel whose analogues are looked up beforehand
KEPT = 100  # of an anchor's analogues, evenly spaced by rank


class Analogues(Linear):
    """Draws from the training targets whose `linear` forecast was nearest to the present one.

    Each channel is searched on its own, over all lead times. So the distribution has the data's
    own shape, such as the many dry days of a rain gauge, but never leaves the range of the training
    targets, and its paths are independent between rows and channels. The mean is `linear`'s.

    The search is made once, for 128 forecasts a channel that span those of training, and a
    prediction takes the nearest of them. **The checkpoint holds training targets**, without their
    series or times: share it only as you would share those.

    Args:
        info: The data set's description.
        neighbours: How many targets are analogues. By default 4 √n of a channel's n.
        samples: Paths drawn for a test prediction.
    """

    def __init__(
        self, info: DataInfo, *, neighbours: PositiveInt | None = None, samples: PositiveInt = 100
    ) -> None:
        super().__init__(info, samples=samples)
        self.neighbours = neighbours

    def learn(self, train: Batches, val: Batches) -> None:
        super().learn(train, val)
        parts = [
            (self.point(batch.series, batch.query)[index], batch.target.values[index], index[2])
            for batch, index in thinned(train, lambda mask: mask, MOST_TARGETS)
        ]
        forecasts, targets, channels = map(torch.cat, zip(*parts, strict=True))
        counts = channels.bincount(minlength=len(self.info.channels)).tolist()
        by_channel = channels.argsort(stable=True).split(counts)
        found = [self._search(forecasts[own], targets[own]) for own in by_channel]
        anchors, analogues = map(torch.stack, zip(*found, strict=True))
        self.fitted |= {"anchors": anchors, "analogues": analogues}

    def predict(self, series: Series, query: Query) -> Prediction:
        mean = self.point(series, query)
        anchors, analogues = (self.fitted[name].to(mean) for name in ("anchors", "analogues"))
        borders = (anchors[:, 1:] + anchors[:, :-1]) / 2
        nearest = torch.searchsorted(borders, mean.flatten(0, 1).T.contiguous()).T.view(mean.shape)
        channels = torch.arange(len(anchors), device=mean.device)
        ranks = _evenly(self.paths, KEPT, mean.device)
        values = analogues[..., ranks][channels, nearest]  # [B, Q, D, S]
        return Prediction(mean, Noise(query, training=False).dealt(values))

    def _search(self, forecasts: Tensor, targets: Tensor) -> tuple[Tensor, Tensor]:
        """From a channel's pairs [n]: the anchors [A], and the sorted analogues of each [A, M]."""
        if not len(targets):  # a channel that training never shows is predicted as its mean
            forecasts = targets = targets.new_zeros(1)
        forecasts, order = forecasts.sort(stable=True)
        total = len(targets)
        count = min(self.neighbours or round(4 * total**0.5), total)
        anchors = forecasts[_evenly(ANCHORS, total, targets.device)]
        # The nearest are a run of the sorted forecasts. It moves on when the anchor passes the
        # midpoint of the one that it would lose and the one that it would gain.
        first = torch.searchsorted((forecasts[: total - count] + forecasts[count:]) / 2, anchors)
        runs = targets[order].unfold(0, count, 1)[first]  # [A, count]
        return anchors, runs.sort(-1).values[:, _evenly(KEPT, count, targets.device)]


def _evenly(count: int, total: int, device: torch.device) -> Tensor:
    """The middles of `count` equal parts of the positions below `total`."""
    return (2 * torch.arange(count, device=device) + 1) * total // (2 * count)
