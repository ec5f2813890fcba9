"""The networks that summarise the past for a density.

Each takes lagged values [B, T, L, D] and covariates [B, T, C]. It `read`s the context and then
can `advance` by any number of rows, so that training and sampling run the same code.
"""

from typing import Any

import torch
from torch import Tensor, nn

EMBEDDING = 8
HEADS = 4


class Network(nn.Module):
    """Gives states [B, T, ..., width], and a memory from which to go on."""

    width: int

    def read(self, lagged: Tensor, covariates: Tensor) -> tuple[Tensor, Any]:
        """The states at the context's rows, or at none of them, and the memory."""
        return self.advance(lagged, covariates, None)

    def advance(self, lagged: Tensor, covariates: Tensor, memory: Any) -> tuple[Tensor, Any]:
        """The states at the next rows, and the memory after them."""
        raise NotImplementedError

    def taught(self, lagged: Tensor, covariates: Tensor, context: int) -> Tensor:
        """The states at the rows that are scored, given the true rows before each."""
        return self.advance(lagged, covariates, None)[0]

    def repeat(self, memory: Any, paths: int) -> Any:
        """The memory with each window repeated for its paths."""
        raise NotImplementedError


class VectorLSTM(Network):
    """One LSTM that reads all series."""

    def __init__(self, inputs: int, hidden: int, layers: int, dropout: float) -> None:
        super().__init__()
        self.width = hidden
        self.lstm = _lstm(inputs, hidden, layers, dropout)

    def advance(self, lagged: Tensor, covariates: Tensor, memory: Any) -> tuple[Tensor, Any]:
        states, memory = self.lstm(torch.cat([lagged.flatten(2), covariates], -1), memory)
        return states, memory

    def repeat(self, memory: Any, paths: int) -> Any:
        return tuple(part.repeat_interleave(paths, 1) for part in memory)


class SeriesLSTM(Network):
    """One LSTM that reads each series separately, told which by a learned embedding.

    The last covariates, one for each series in the batch, are their indices. The states
    [B, T, D, width] carry the embedding and the other covariates too.
    """

    def __init__(
        self, channels: int, lags: int, covariates: int, hidden: int, layers: int, dropout: float
    ) -> None:
        super().__init__()
        self.width, self.covariates = hidden + EMBEDDING + covariates, covariates
        self.embedding = nn.Embedding(channels, EMBEDDING)
        nn.init.normal_(self.embedding.weight, std=0.1)
        self.lstm = _lstm(lags + EMBEDDING + covariates, hidden, layers, dropout)

    def advance(self, lagged: Tensor, covariates: Tensor, memory: Any) -> tuple[Tensor, Any]:
        windows, rows, _, series = lagged.shape
        common, indices = covariates.split([self.covariates, series], -1)
        identity = self.embedding(indices[:, 0].long())[:, :, None].expand(-1, -1, rows, -1)
        known = torch.cat([identity, common[:, None].expand(-1, series, -1, -1)], -1)
        inputs = torch.cat([lagged.movedim(3, 1), known], -1)  # [B, D, T, F]
        states, memory = self.lstm(inputs.flatten(0, 1), memory)
        states = torch.cat([states.unflatten(0, (windows, series)), known], -1)
        return states.transpose(1, 2), memory

    def repeat(self, memory: Any, paths: int) -> Any:
        by_window = (part.unflatten(1, (-1, self.embedding.num_embeddings)) for part in memory)
        return tuple(part.repeat_interleave(paths, 1).flatten(1, 2) for part in by_window)


class Transformer(Network):
    """An encoder over the context, and a causal decoder over the rows that follow it."""

    def __init__(self, inputs: int, hidden: int, layers: int, dropout: float) -> None:
        super().__init__()
        self.width = width = -(-hidden // HEADS) * HEADS
        self.project = nn.Linear(inputs, width)
        shape = (width, HEADS, 4 * width, dropout, "gelu")
        self.encoder = nn.TransformerEncoder(
            nn.TransformerEncoderLayer(*shape, batch_first=True, norm_first=True),
            layers,
            nn.LayerNorm(width),
            enable_nested_tensor=False,
        )
        self.decoder = nn.TransformerDecoder(
            nn.TransformerDecoderLayer(*shape, batch_first=True, norm_first=True),
            layers,
            nn.LayerNorm(width),
        )

    def read(self, lagged: Tensor, covariates: Tensor) -> tuple[Tensor, Any]:
        encoded = self.encoder(self._tokens(lagged, covariates))
        return encoded[:, :0], (encoded, encoded[:, :0])

    def advance(self, lagged: Tensor, covariates: Tensor, memory: Any) -> tuple[Tensor, Any]:
        encoded, earlier = memory
        tokens = torch.cat([earlier, self._tokens(lagged, covariates)], 1)
        rows = tokens.shape[1]
        later = torch.ones(rows, rows, dtype=torch.bool, device=tokens.device).triu(1)
        states = self.decoder(tokens, encoded, tgt_mask=later, tgt_is_causal=True)
        return states[:, earlier.shape[1] :], (encoded, tokens)

    def taught(self, lagged: Tensor, covariates: Tensor, context: int) -> Tensor:
        _, memory = self.read(lagged[:, :context], covariates[:, :context])
        return self.advance(lagged[:, context:], covariates[:, context:], memory)[0]

    def repeat(self, memory: Any, paths: int) -> Any:
        return tuple(part.repeat_interleave(paths, 0) for part in memory)

    def _tokens(self, lagged: Tensor, covariates: Tensor) -> Tensor:
        tokens: Tensor = self.project(torch.cat([lagged.flatten(2), covariates], -1))
        return tokens


def _lstm(inputs: int, hidden: int, layers: int, dropout: float) -> nn.LSTM:
    return nn.LSTM(inputs, hidden, layers, batch_first=True, dropout=dropout if layers > 1 else 0)
