"""Models with one planted fault each, for the audit to find."""

import torch

from imtsbench import Encoder


class Sound(Encoder):
    tasks = ("multilabel",)

    def __init__(self, info, **shared):
        super().__init__(info, 16, learning_rate=0.02, **shared)
        self.layer = torch.nn.Linear(len(info.channels), 16)

    def encode(self, series):
        return self.layer(series.values).tanh()


class ReadsUnderTheMask(Sound):
    def forward(self, series, query):
        return self.predict(series._replace(values=series.values * series.mask), query)


class TrainsUnderTheMask(Sound):
    def training_step(self, batch, index):
        return self.loss(batch)


class MixesTheBatch(Sound):
    def encode(self, series):
        return super().encode(series) - 0.1 * super().encode(series).mean(0)


class LooksAhead(Sound):
    def encode(self, series):
        return super().encode(series) + 0.1 * series.values.sum((1, 2), keepdim=True).tanh()


class FixesADevice(Sound):
    def encode(self, series):
        return super().encode(series) + torch.zeros(16)


class IdlesAParameter(Sound):
    def __init__(self, info, **shared):
        super().__init__(info, **shared)
        self.idle = torch.nn.Parameter(torch.ones(2))


class DividesByACount(Sound):
    def encode(self, series):
        return super().encode(series) * (14 / series.lengths)[:, None, None]


class ForgetsItsState(Sound):
    def __init__(self, info, **shared):
        super().__init__(info, **shared)
        self.offset = torch.rand(16)

    def encode(self, series):
        return super().encode(series) + self.offset


class IgnoresTheInput(Sound):
    def encode(self, series):
        return super().encode(series) * 0


class Raises(Sound):
    def encode(self, series):
        return series.valeus


class RaisesOnEveryTask(Raises):
    tasks = Encoder.tasks


class TooNarrow(Sound):
    tasks = Encoder.tasks

    def encode(self, series):
        return super().encode(series)[..., :5]


class ClaimsTheCalendar(Sound):
    reads_covariates = ("calendar", "static")


class ClaimsItInTheConstructor(Sound):
    def __init__(self, info, **shared):
        super().__init__(info, **shared)
        self.reads_covariates = ("calendar",)


class ReadsTheCalendarUnsaid(Sound):
    def encode(self, series):
        states = super().encode(series)
        return states if series.calendar is None else states + series.calendar[..., :1]


class CannotTakeCovariates(Sound):
    def encode(self, series):
        assert series.static is None
        return super().encode(series)


class _Rectified(torch.autograd.Function):
    @staticmethod
    def forward(ctx, inputs):
        ctx.save_for_backward(inputs.relu())
        return inputs.relu()

    @staticmethod
    def backward(ctx, incoming):  # that of tanh, which the forward pass once was
        return incoming * (1 - ctx.saved_tensors[0].square().clamp(max=0.9))


class HasAWrongBackwardPass(Sound):
    def encode(self, series):
        return _Rectified.apply(self.layer(series.values))


class DeclaresAnEstimator(HasAWrongBackwardPass):
    gradient_estimator = "a surrogate slope"


class IsSlightlyOff(Sound):
    def encode(self, series):
        states = super().encode(series)
        return 0.98 * states + 0.02 * states.detach()


class ComputesInSinglePrecision(Sound):
    def encode(self, series):
        return self.layer(series.values).float().tanh().to(series.values.dtype)
