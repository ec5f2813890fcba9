"""mGRN: a memory for each group of variables, and a joint memory of what is new in them."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.encoder import Dropout, Encoder
from lit_models.fused import mgrn as fused
from lit_models.fused.guard import Draw, Fusable
from lit_models.grouped.groups import GroupedInput, Groups, group_columns
from lit_models.layers.sequences import values_and_mask
from lit_models.layers.tanh import tanh
from lit_models.search import OneOf, Space

LABEL_DROPOUT = 0.2


class Kept(NamedTuple):
    """What `input_dropout` leaves of the things that the memories read, for a whole series."""

    for_marginal: Tensor | float
    for_joint: Tensor | float
    of_candidates: Tensor | float


class MGRN(Encoder, Fusable):
    """The memory-gated recurrent network (Zhang et al. 2021, [Memory-Gated Recurrent
    Networks](https://arxiv.org/abs/2012.13121)).

    Each group of variables has a GRU of its own, the marginal memory. Their candidates, not their
    states, make the candidate of a joint memory, which has an update gate only. The equations are
    those of the paper's section 3, where they have no numbers. Unlike in the authors' code, a
    series is read out at its own last row and not after its padding.

    The authors train for up to 500 epochs at a constant rate of 0.001. To learn in a tenth of that,
    the defaults differ in the first weights (`initialisation`), and have a higher rate on a cosine
    schedule, with dropout for labels. The sizes and the weight decay are theirs for LSST.

    Args:
        info: The data set's description.
        hidden: Units in each marginal memory, the paper's Ñ.
        joint_ratio: The paper's λ: the joint memory has λÑ units.
        groups: A number of groups of consecutive channels, or lists of channels by position or
            name. By default the data's groups. A channel in no list is a group of its own.
        mask: Whether each variable's mask is an input, in that variable's group.
        input_dropout: Dropout on what each memory reads, with one draw for a whole series.
        initialisation: `uniform` draws every weight within ±1/√Ñ, as the authors do for UEA and the
            simulation; a group of one variable then hardly moves its memory. `fan_in` gives a
            variance of 1/n to the weights that read a group's n inputs, or the n candidates.
        dropout: On the states, before the head; by default 0.2 for labels, and none for values.
    """

    search: ClassVar[Space] = {"joint_ratio": OneOf((1, 2, 4, 8))}
    former_options: ClassVar[dict[str, Any]] = {"initialisation": "uniform"}

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        joint_ratio: PositiveInt = 2,
        groups: Groups = None,
        mask: bool = True,
        input_dropout: Dropout = 0.0,
        initialisation: Literal["fan_in", "uniform"] = "fan_in",
        dropout: Dropout | None = None,
        learning_rate: PositiveFloat = 5e-3,
        weight_decay: NonNegativeFloat = 1e-4,
        schedule: Literal["constant", "cosine"] = "cosine",
        **shared: Any,
    ) -> None:
        joint = joint_ratio * hidden
        if dropout is None:
            dropout = LABEL_DROPOUT if info.has_labels else 0.0
        super().__init__(
            info,
            joint,
            dropout=dropout,
            learning_rate=learning_rate,
            weight_decay=weight_decay,
            schedule=schedule,
            **shared,
        )
        self.reads_mask, self.input_dropout = mask, input_dropout
        self.columns = group_columns(info, groups, mask)
        count, inputs = len(self.columns), sum(map(len, self.columns))
        # Marginal weights are stacked as reset, update, candidate.
        self.marginal_input = GroupedInput(self.columns, 3 * hidden)  # W^(k), b^(k)
        self.marginal_state = nn.Parameter(torch.empty(count, 3 * hidden, hidden))  # U^(k)
        self.joint_candidate = nn.Linear(count * hidden, joint)  # U_c^(k) side by side, b_c
        self.joint_input = nn.Linear(inputs, joint)  # W_z, b_z
        self.joint_state = nn.Parameter(torch.empty(joint, joint))  # U_z
        for name, parameter in self.named_parameters():
            if not name.startswith("head."):
                nn.init.uniform_(parameter, -(hidden**-0.5), hidden**-0.5)
        if initialisation == "fan_in":
            with torch.no_grad():  # so far each has the variance 1/(3Ñ)
                for group in self.columns:
                    self.marginal_input.weight[group] *= (3 * hidden / len(group)) ** 0.5
                self.joint_candidate.weight *= (3 / count) ** 0.5

    def step(self, x: Tensor, marginal: Tensor, joint: Tensor, kept: Kept) -> tuple[Tensor, Tensor]:
        """The memories h^(k) [G, Ñ, B] and h [λÑ, B] after a row x [M, B]. The series come last."""
        x_r, x_z, x_h = self.marginal_input(kept.for_marginal * x).chunk(3, 1)
        h_r, h_z, h_h = (self.marginal_state @ marginal).chunk(3, 1)
        reset, update = (x_r + h_r).sigmoid(), (x_z + h_z).sigmoid()  # r^(k), z^(k)
        candidate = tanh(x_h + reset * h_h)  # h̃^(k)
        marginal = marginal + update * (candidate - marginal)

        news = kept.of_candidates * candidate.flatten(0, 1)
        joint_candidate = tanh(self.joint_candidate(news.T).T)  # h̃
        joint_update = self.joint_input((kept.for_joint * x).T).T + self.joint_state @ joint
        return marginal, joint + joint_update.sigmoid() * (joint_candidate - joint)

    def encode(self, series: Series) -> Tensor:
        inputs = values_and_mask(series) if self.reads_mask else series.values
        return self._joint_states(inputs.permute(1, 2, 0)).permute(2, 0, 1)

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        return [self._joint_states(draw(5, self.joint_input.in_features, 3))]

    def _joint_states(self, inputs: Tensor) -> Tensor:
        """[T, λÑ, B] from inputs [T, M, B]."""
        groups, _, hidden = self.marginal_state.shape
        marginal = inputs.new_zeros(groups, hidden, inputs.shape[2])
        joint, states = inputs.new_zeros(len(self.joint_state), inputs.shape[2]), []
        kept = Kept(*map(self._kept, (inputs[0], inputs[0], marginal.flatten(0, 1))))
        if self.fuses():
            return fused.joint_states(self, inputs, *kept)
        for x in inputs:
            marginal, joint = self.step(x, marginal, joint, kept)
            states.append(joint)
        return torch.stack(states)

    def _kept(self, like: Tensor) -> Tensor | float:
        if not (self.training and self.input_dropout):
            return 1.0
        return functional.dropout(torch.ones_like(like), self.input_dropout)
