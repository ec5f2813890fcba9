"""CoGRUODE: a memory for each variable and one for their dependence, evolving together."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar, Literal

import torch
from pydantic import PositiveInt
from torch import Tensor

from datamodules.batch import Batches
from datamodules.errors import InputError
from datamodules.info import DataInfo
from lit_models.continuous.base import GatedODEEncoder, two_layers
from lit_models.continuous.marginal import Approach, MarginalBlock
from lit_models.fused.gru_ode import EulerSteps
from lit_models.layers.gru import GRUDrift, GRUStep
from lit_models.layers.heads import LabelHead
from lit_models.workings import Mechanism

# The fused loop multiplies by HM's block-diagonal matrices as dense ones. Beyond this many units,
# their zeros cost a CPU more than that loop saves.
MOST_DENSE_UNITS = 128


class CoGRUODE(GatedODEEncoder):
    """CoGRUODE, equations 5 to 10 of Memory Learning of Multivariate Asynchronous Time Series, an
    anonymous conference submission ([its authors'
    repository](https://github.com/lyjsilence/CoGRUODE)).

    The state is [h^M; h^P]. A variable's marginal memory jumps only when that variable is observed.
    The dependence memory is a GRU-ODE whose input is the marginal block's candidate h̃^M.

    Two slips of the paper are mended. Equation 8 defines a reset gate and does not use it; here
    the candidate reads r^P ⊙ h^P. Algorithm 1 takes one block over a whole gap and then the other;
    here they are one ODE, since h^P needs h̃^M along the way. Both memories start at 0.

    The head has two layers, as in the paper. For a label it reads the memories at the last row,
    not at a fixed end time. To forecast, they follow the ODE to each query's time, where the shared
    head reads them with the lead time and the covariates.

    For HV, `off_diagonal_share` is the share of the marginal block's squared recurrent weights that
    join two variables. It starts at 0.

    Args:
        info: The data set's description.
        hidden: H, the units in the dependence memory.
        marginal: s, the units in each variable's memory. By default H / D, rounded up.
        approach: `matrix` (HM) keeps the variables' memories apart. `vector` (HV) starts them
            apart, and lets training join them.
        predict_from: Which memory the head reads: `marginal` is the paper's ablation (b), which
            leaves the dependence block without a use, and `dependence` is (c).
        dependence_input: What the dependence block reads: the `candidate` h̃^M, the `memory` h^M
            of ablation (d), or the `values` of ablation (e).
        head_layers: Layers in the head of a label or a regression. With 1, it is affine.
        evolve_to_query: Forecast from the state at each query's time, or else at the last row.
    """

    former_options: ClassVar[dict[str, Any]] = {"head_layers": 1, "evolve_to_query": False}

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        marginal: PositiveInt | None = None,
        approach: Approach = "matrix",
        predict_from: Literal["both", "marginal", "dependence"] = "both",
        dependence_input: Literal["candidate", "memory", "values"] = "candidate",
        head_layers: Literal[1, 2] = 2,
        evolve_to_query: bool = True,
        **shared: Any,
    ) -> None:
        if (predict_from, dependence_input) == ("dependence", "values"):
            raise InputError(
                "model.predict_from=dependence with model.dependence_input=values leaves the "
                "marginal block without a use. That model is gru-ode."
            )
        channels = len(info.channels)
        units = marginal or math.ceil(hidden / channels)
        sizes = [channels * units, 0 if predict_from == "marginal" else hidden]
        width = hidden if predict_from == "dependence" else sum(sizes)
        super().__init__(info, width, sum(sizes), **shared)
        self.sizes, self.width, self.evolve_to_query = sizes, width, evolve_to_query
        self.predict_from, self.dependence_input = predict_from, dependence_input
        self.marginal = MarginalBlock(channels, units, approach)
        if predict_from != "marginal":
            direct = dependence_input == "values"  # they are 0 between rows
            self.dependence_drift = GRUDrift(0 if direct else sizes[0], hidden)
            self.dependence_cell = GRUStep(channels if direct else sizes[0], hidden)
        if head_layers == 2 and isinstance(self.head, LabelHead):  # the other heads have two
            affine = self.head.output
            self.head.output = two_layers(affine.in_features, width, affine.out_features)  # type: ignore[assignment]

    def project(self, values: Tensor, mask: Tensor) -> Sequence[Tensor]:
        return values, mask

    def drift(self, state: Tensor) -> Tensor:
        memory, dependence = state.split(self.sizes, -1)
        change, candidate = self.marginal.drift(memory)  # eq. 5
        if self.predict_from == "marginal":
            return change
        inputs = self._passed_on(candidate, memory, None)
        return torch.cat([change, self.dependence_drift(dependence, inputs)], -1)  # eqs. 8, 9

    def jump(self, projected: Sequence[Tensor], state: Tensor) -> Tensor:
        (values, mask), (memory, dependence) = projected, state.split(self.sizes, -1)
        memory, candidate = self.marginal.jump(values, mask, memory)  # eq. 6
        if self.predict_from == "marginal":
            return memory
        inputs = self.dependence_cell.project_rows(self._passed_on(candidate, memory, values))
        return torch.cat([memory, self.dependence_cell(inputs, dependence)], -1)  # eq. 10

    def has_fused_loop(self) -> bool:
        small = self.marginal.groups == 1 or self.sizes[0] <= MOST_DENSE_UNITS
        return small and super().has_fused_loop()

    def euler_states(self, steps: EulerSteps) -> Tensor:
        """The marginal block never reads the other, so each runs through the series in turn."""
        observed = steps.mask.repeat_interleave(self.marginal.units, 1)
        drift, jump = self.marginal.as_updates(steps.values)
        memory = steps.run(drift, jump, observed)  # eqs. 5, 6
        if self.predict_from == "marginal":
            return memory.jumped
        if self.dependence_input == "candidate":
            drifting: Tensor | None = memory.drift_candidates
            jumping = memory.jump_candidates.where(observed, drift.candidate_at(memory.drifted))
        elif self.dependence_input == "memory":
            drifting, jumping = steps.previous(memory.jumped), memory.jumped
        else:
            drifting, jumping = None, steps.values
        drift = self.dependence_drift.as_update(drifting)  # eqs. 8, 9
        jump = self.dependence_cell.as_update(jumping)  # eq. 10
        return torch.cat([memory.jumped, steps.run(drift, jump, steps.observed).jumped], -1)

    def output(self, state: Tensor) -> Tensor:
        return state[..., -self.width :]

    @torch.no_grad()
    def mechanisms(self, batches: Batches) -> dict[str, Mechanism]:
        if self.marginal.groups > 1:
            return {}
        return {"off_diagonal_share": Mechanism(self.marginal.joining_share())}

    def _passed_on(self, candidate: Tensor, memory: Tensor, values: Tensor | None) -> Any:
        return {"candidate": candidate, "memory": memory, "values": values}[self.dependence_input]
