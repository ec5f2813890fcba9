"""Which of a run's epochs is the best."""

from typing import NamedTuple, Self

from benchmark.planning.scoring import users_directions
from benchmark.store.cell import Settings, TieBreak, TrainerOptions
from benchmark.store.results import Epoch
from lit_models.metrics.definitions import metric_of


class Ranking(NamedTuple):
    """Orders epochs by the headline on validation, and equal ones as `tie_break` says."""

    headline: str
    sign: float  # that makes a lower score the better
    tie_break: TieBreak

    @classmethod
    def of(cls, settings: Settings, headline: str) -> Self:
        """The ranking that these settings ask for."""
        sign = metric_of(headline, users_directions(settings.options)).as_loss(1)
        return cls(headline, sign, TrainerOptions(**settings.trainer).tie_break)

    def best_epoch(self, curve: list[Epoch]) -> int:
        """The loss that breaks a tie is the log loss of labels, or else the squared error."""

        def rank(epoch: Epoch) -> tuple[float, float]:
            loss = epoch.get("val_log_loss", epoch.get("val_mse", 0.0))
            score = self.sign * epoch[f"val_{self.headline}"]
            return score, loss if self.tie_break == "loss" else 0.0

        return int(min(curve, key=rank)["epoch"])
