"""The floor that reads only the date."""

from collections.abc import Iterator
from typing import ClassVar

from torch import Tensor

from datamodules.batch import Query, Series
from datamodules.info import Covariate, DataInfo, Task
from lit_models.floors.linear import LeastSquares
from lit_models.layers.season import harmonics


class Climatology(LeastSquares):
    """Each channel's usual value at that date: three harmonics of each cycle of the calendar.

    It is a ridge regression on the training targets, whose penalty validation chooses. It reads no
    observation, so a model that does not beat it has learnt no more than the season. It needs
    calendar covariates, and `models: all` leaves it out on data without them.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    reads_covariates: tuple[Covariate, ...] = ("calendar",)

    @classmethod
    def unsupported(cls, info: DataInfo) -> str | None:
        undated = "it reads only the date, and the data has no calendar (see data.calendar)"
        return super().unsupported(info) or (None if info.calendar > len(info.known) else undated)

    def designs(self, series: Series, query: Query) -> Iterator[tuple[int, Tensor, Tensor]]:
        assert query.calendar is not None
        dates = query.calendar[query.valid][:, len(self.info.known) :]  # less the known inputs
        yield 0, query.valid, harmonics(dates.double())[:, None]
