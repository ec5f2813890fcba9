"""Groups of variables, and the input layer that serves all of them in one batched product.

Shapes add G groups, M input columns and I, the columns of the largest group. The batch axis comes
last, so that each gate of a narrow memory is still a long run of consecutive numbers.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import torch
from pydantic import PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.errors import InputError, unknown
from datamodules.info import DataInfo

# A number of groups of consecutive channels, or each group's channels by position or by name.
Groups = PositiveInt | tuple[tuple[int | str, ...], ...] | None


def group_columns(info: DataInfo, groups: Groups, mask: bool) -> list[list[int]]:
    """Each group's columns in the values, followed with `mask` by its columns in the mask.

    None takes the data's groups. A channel that no group lists is a group of its own.
    """
    count = len(info.channels)
    if isinstance(groups, int):
        if groups > count:
            raise InputError(f"model.groups={groups}, but the data has {count} channels.")
        members = [part.tolist() for part in np.array_split(np.arange(count), groups)]
    else:
        listed = info.groups if groups is None else groups
        members = [[_position(channel, info) for channel in group] for group in listed]
    if not all(members):
        raise InputError("model.groups has an empty group.")
    uses = Counter(channel for group in members for channel in group)
    if repeated := [info.channels[channel] for channel in uses if uses[channel] > 1]:
        raise InputError(f"model.groups lists {', '.join(repeated)} more than once.")
    members += [[channel] for channel in range(count) if channel not in uses]
    return [group + [count + channel for channel in group if mask] for group in members]


class GroupedInput(nn.Module):
    """An affine map for each group, of that group's columns alone.

    Smaller groups are padded only while computing, so there is no idle parameter.

    Args:
        columns: Each group's input columns. Every column is in exactly one group.
        outputs: The size of each group's output.
    """

    slots: Tensor  # [G, I + 1] a column, M for padding, and last M + 1 for the constant

    def __init__(self, columns: Sequence[Sequence[int]], outputs: int) -> None:
        super().__init__()
        total, largest = sum(map(len, columns)), max(map(len, columns))
        slots = [[*group, *[total] * (largest - len(group)), total + 1] for group in columns]
        self.register_buffer("slots", torch.tensor(slots), persistent=False)
        self.weight = nn.Parameter(torch.zeros(total, outputs))
        self.bias = nn.Parameter(torch.zeros(len(columns), outputs))

    def forward(self, inputs: Tensor) -> Tensor:
        """[G, outputs, B] from one row [M, B]."""
        return self.matrices() @ self.spread(inputs[None])[0]

    def spread(self, inputs: Tensor) -> Tensor:
        """[T, G, I + 1, B] from inputs [T, M, B]: each group's columns, zeros and then a 1."""
        zero = torch.zeros_like(inputs[:, :1])
        extended = torch.cat([inputs, zero, zero + 1], 1)
        return extended.index_select(1, self.slots.flatten()).unflatten(1, self.slots.shape)

    def matrices(self) -> Tensor:
        """[G, outputs, I + 1]: each group's map, to multiply what `spread` gives."""
        weights = functional.pad(self.weight, (0, 0, 0, 1))[self.slots[:, :-1]]
        return torch.cat([weights, self.bias[:, None]], 1).mT


def _position(channel: int | str, info: DataInfo) -> int:
    if isinstance(channel, str):
        if channel not in info.channels:
            raise unknown("channel in model.groups:", channel, info.channels)
        return info.channels.index(channel)
    if not 0 <= channel < len(info.channels):
        raise InputError(
            f"model.groups lists channel {channel}, but positions run from 0 to "
            f"{len(info.channels) - 1}."
        )
    return channel
