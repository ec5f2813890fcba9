"""The evolve-and-jump loop that every continuous-time model shares."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Query, Series
from datamodules.info import DataInfo
from lit_models.continuous.horizon import with_horizon
from lit_models.continuous.packing import Packing
from lit_models.encoder import Encoder
from lit_models.fused.gru_ode import EulerSteps
from lit_models.fused.guard import Draw, Fusable
from lit_models.layers.heads import ForecastHead
from lit_models.layers.ode import Drift, Method, evolve, unit_pieces
from lit_models.layers.sequences import take
from lit_models.search import Around, Space


class Trajectory(NamedTuple):
    """The states of a batch. The lists hold those of the running series at each step."""

    packing: Packing
    before: list[Tensor]  # h(t₋), on arriving at a row
    after: list[Tensor]  # h(t₊), having read it
    final: Tensor  # [B, S], after each series' own last row


class ContinuousEncoder(Encoder):
    """A state that evolves over the gap before each row, and jumps if the row holds a reading.

    Step k of the loop takes every series to its own k-th row, and a series leaves the batch after
    its last. So there are as many steps as the longest series has rows, however many different
    time stamps the batch holds. A model writes `project`, `evolve` and `jump`.

    Args:
        info: The data set's description.
        width: The size of what `output` gives the head.
        state_size: S, the size of the state.
    """

    time_scale = 1.0  # the model's own time in one of the data's typical steps
    # Whether the shared head forecasts from the state at each query's time, or at the last row.
    evolve_to_query = False

    def __init__(self, info: DataInfo, width: int, state_size: int, **shared: Any) -> None:
        super().__init__(info, width, **shared)
        self.state_size = state_size

    def initial(self, series: Series) -> Tensor:
        """[B, S] the state at time 0."""
        return series.values.new_zeros(len(series.values), self.state_size)

    def project(self, values: Tensor, mask: Tensor) -> Sequence[Tensor]:
        """All that the jumps need of rows [N, D], as tensors [N, ...], made before the loop."""
        raise NotImplementedError

    def project_series(self, series: Series, packing: Packing) -> Sequence[Tensor]:
        """`project` of the series' N rows. A jump that reads more of them gets it here."""
        return self.project(packing.pack(series.values), packing.pack(series.mask))

    def evolve(self, state: Tensor, gap: Tensor, longest: float) -> Tensor:
        """States [n, S] after their gaps [n, 1], of which `longest` is the largest."""
        raise NotImplementedError

    def jump(self, projected: Sequence[Tensor], state: Tensor) -> Tensor:
        """States [n, S] after reading their rows of what `project` gave."""
        raise NotImplementedError

    def output(self, state: Tensor) -> Tensor:
        """[..., width] what the head sees of states [..., S]."""
        return state

    def encode(self, series: Series) -> Tensor:
        return self.output(self._states(series, self.reads_every_row))

    def _gaps(self, series: Series) -> Tensor:
        """[B, T] the model's own time before each row; 0 on padding."""
        gaps = series.times.diff(dim=1, prepend=torch.zeros_like(series.times[:, :1])).clamp(min=0)
        return gaps * series.valid * (self.time_scale / self.info.time_step)

    def trajectory(self, series: Series, state: Tensor) -> Trajectory:
        """Run through the series from states [B, S] at time 0."""
        gaps, observed = self._gaps(series), series.mask.any(-1)  # [B, T]
        packing = Packing(series.lengths, gaps.shape[1], [gaps.amax(0), observed.sum(0)])
        projected = self.project_series(series, packing)
        packed = (packing.pack(gaps)[:, None], packing.pack(observed)[:, None], *projected)
        rows = zip(*(part.split(packing.sizes) for part in packed), strict=True)
        plan = zip(packing.sizes, *packing.fetched, strict=False)

        state, before, after, finished = state[packing.order], [], [], []
        for (running, longest, jumping), (gap, jumps, *inputs) in zip(plan, rows, strict=True):
            if running < len(state):
                state, ended = state.split([running, len(state) - running])
                finished.append(ended)
            if longest > 0:
                state = self.evolve(state, gap, longest)
            before.append(state)
            if jumping:
                jumped = self.jump(inputs, state)
                state = jumped if jumping == running else jumped.where(jumps, state)
            after.append(state)
        final = packing.unsort(torch.cat([state, *reversed(finished)]))
        return Trajectory(packing, before, after, final)

    def _states(self, series: Series, every_row: bool) -> Tensor:
        """[B, T, S] after every row, or [B, S] after the last."""
        path = self.trajectory(series, self.initial(series))
        return path.packing.unpack(path.after) if every_row else path.final

    def _outputs(self, series: Series, query: Query) -> Tensor:
        # A subclass's own head, `encode` or `read_out` expects the state at the last row.
        cls, head = type(self), self.head
        inherited = cls.encode is ContinuousEncoder.encode and cls.read_out is Encoder.read_out
        if not (self.evolve_to_query and inherited and type(head) is ForecastHead):
            return super()._outputs(series, query)
        whole, rows = with_horizon(series, query)
        states = self.output(take(self._states(whole, every_row=True), rows))
        return head.at_queries(self.drop(states), series, query)


class ODEEncoder(ContinuousEncoder):
    """A continuous-time model that evolves by an ODE.

    The papers step a whole batch along one grid. Here each gap is solved on its own, in pieces of
    at most 1 in the ODE's time, so no time stamp is rounded. The state stands still once a gap has
    lasted `LONGEST_GAP`, which is 320 typical steps by default.

    Args:
        info: The data set's description.
        width: The size of what `output` gives the head.
        state_size: The size of the state.
        solver: A torchdiffeq method.
        solver_steps: Equal steps that a fixed-step method takes over each piece of a gap.
        time_scale: The ODE's time in one of the data's typical steps, so that the data's unit of
            time does not matter. The smaller it is, the longer an untrained model remembers.
    """

    search: ClassVar[Space] = {"time_scale": Around(10)}
    drift: Drift  # dh/dt at states [n, S]: a method or a module

    def __init__(
        self,
        info: DataInfo,
        width: int,
        state_size: int,
        *,
        solver: Method = "euler",
        solver_steps: PositiveInt = 1,
        time_scale: PositiveFloat = 0.1,
        **shared: Any,
    ) -> None:
        super().__init__(info, width, state_size, **shared)
        self.solver, self.solver_steps, self.time_scale = solver, solver_steps, time_scale

    def evolve(self, state: Tensor, gap: Tensor, longest: float) -> Tensor:
        for piece in unit_pieces(gap, longest):
            state = evolve(self.drift, state, piece, self.solver, self.solver_steps)
        return state


class GatedODEEncoder(ODEEncoder, Fusable):
    """An ODE model whose drift and jump are GRUs, so that Euler's method has a fused loop."""

    def euler_states(self, steps: EulerSteps) -> Tensor:
        """[N, S] the states after each step of that loop."""
        raise NotImplementedError

    def has_fused_loop(self) -> bool:
        written = type(self).euler_states is not GatedODEEncoder.euler_states
        return written and (self.solver, self.solver_steps) == ("euler", 1)

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        info, lengths = self.info, torch.tensor([4, 2, 3])
        valid = torch.arange(4) < lengths[:, None]
        gaps = 1.5 * torch.rand(3, 4) * valid  # in the ODE's time, so that some take two steps
        mask = (torch.rand(3, 4, len(info.channels)) < 0.6) & valid[..., None]
        static = torch.randn(3, info.static) if info.static else None
        calendar = torch.randn(3, 4, info.calendar) if info.calendar else None
        times, values = gaps.cumsum(1) * info.time_step / self.time_scale, torch.randn(mask.shape)
        series = Series(times, values * mask, mask, lengths, static, calendar)
        return [self._states(series, every_row=True)[valid]]

    def _states(self, series: Series, every_row: bool) -> Tensor:
        if series.times.requires_grad or not self.fuses():
            return super()._states(series, every_row)  # the fused loop gives times no gradient
        states: Tensor = self._fused_states(series, every_row)
        return states

    @torch.compiler.disable  # its shapes follow the data, so each batch would be compiled anew
    def _fused_states(self, series: Series, every_row: bool) -> Tensor:
        steps = EulerSteps(series, self._gaps(series))
        return self.euler_states(steps)[steps.places if every_row else steps.places[:, -1]]


def two_layers(inputs: int, hidden: int, outputs: int) -> nn.Module:
    """The network that reads a state in the papers of GRU-ODE-Bayes and CoGRUODE."""
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))
