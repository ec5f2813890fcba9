"""What a data module tells a model and the runner about itself."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Task = Literal["forecast", "interpolate", "classify", "multilabel", "regress"]
Covariate = Literal["calendar", "static"]
Scaling = Literal["zscore", "minmax", "asinh", "none", "series"]


class Scaler(BaseModel):
    """scaled = (raw - center) / scale for each channel, then asinh if that is the `kind`.

    Under `series` it changes nothing, and `Samples.scaling` has each sample's own.
    """

    model_config = ConfigDict(frozen=True)

    kind: Scaling = "none"
    center: tuple[float, ...] = ()
    scale: tuple[float, ...] = ()


class Folding(BaseModel):
    """How the folds that `data.fold` chooses among are related, so that a table can pool them."""

    model_config = ConfigDict(frozen=True)

    count: int
    rolling: bool = False  # they test successive periods, each after training on its past
    overlap: float = 0.0  # the share of one fold's test units that another is expected to test too
    pool: str | None = None  # a digest of the values that all of them are cut from


class DataInfo(BaseModel):
    """A plain, serialisable description of a data set. Every checkpoint holds one."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    # Stated by the data source.
    task: Task
    channels: tuple[str, ...]
    outputs: tuple[str, ...] = ()  # classes, labels or regression targets; else the channels
    per_step: bool = False  # a label at each input row, which later rows must not inform
    regular: bool = False  # input rows, then forecast rows, lie on one grid of `time_step`
    groups: tuple[tuple[int, ...], ...] = ()  # channels that belong together; () is one each
    rates: tuple[int, ...] = ()  # grid steps between a channel's samples; () is single-rate
    time_unit: Literal["hours", "months"] | None = None  # what times count, for a user's table
    season: float | None = None  # the dominant period, in time units
    lags: tuple[int, ...] = (1,)  # grid steps back that an autoregressive model should read
    context: int = 0  # input rows that such a model unrolls over; 0 is all that its lags leave
    indicators: tuple[int, ...] = ()  # 0/1 channels, such as one-hot columns, that are never scaled
    class_values: tuple[float, ...] = ()  # for classes that bin a quantity, the value of each
    headline: str = "mse"  # the metric that chooses the epoch and ranks the models
    extra_metrics: tuple[str, ...] = ()  # metric families beyond the task's own
    references: dict[str, float] = {}  # test figures that need no model, copied to each result
    simulated: bool = False
    checksum: str | None = None  # of the file, where published figures hold for one file only
    notes: tuple[str, ...] = ()  # caveats that every table of this data must show
    known: tuple[str, ...] = ()  # inputs known in advance, which are the first calendar covariates
    cycles: tuple[str, ...] = ()  # the periods that a table's other calendar covariates follow
    folding: Folding | None = None
    # For each static covariate its name and, if it is a 0/1 flag, the category that it stands for.
    static_names: tuple[tuple[str, str | None], ...] = ()
    reading: dict[str, Any] = {}  # how a user's table was read, to read the next one alike

    # Measured on the training split by the shared code.
    steps: int = 0  # input rows of the longest series
    horizon: int = 0  # rows of the longest query
    time_step: float = 1.0  # median gap between input rows
    time_span: float = 1.0  # the latest input or query time
    static: int = 0
    calendar: int = 0
    scaler: Scaler = Scaler()
    target_scaler: Scaler = Scaler()
    static_scaler: Scaler = Scaler()
    known_scaler: Scaler = Scaler()

    @property
    def predicts_channels(self) -> bool:
        """Whether the targets are values of the input's own channels."""
        return self.task in ("forecast", "interpolate")

    @property
    def covariates(self) -> tuple[Covariate, ...]:
        """The kinds of covariate that the data has."""
        widths: dict[Covariate, int] = {"calendar": self.calendar, "static": self.static}
        return tuple(kind for kind, width in widths.items() if width)

    @property
    def has_labels(self) -> bool:
        """Whether predictions are probabilities."""
        return self.task in ("classify", "multilabel")
