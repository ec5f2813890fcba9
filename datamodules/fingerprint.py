"""A digest of exactly what models are given and asked, so that unlike data is never averaged."""

import hashlib

import numpy as np

from datamodules.arrays import Array
from datamodules.info import DataInfo, Scaling
from datamodules.samples import Samples, Splits, Track


def fingerprint(splits: Splits, info: DataInfo, scaling: Scaling) -> str:
    """Digest unscaled splits: fitted statistics could differ by rounding between machines."""
    remarks = {"references", "notes", "checksum", "reading", "folding", "static_names"}
    stated = info.model_dump_json(exclude=remarks, exclude_defaults=True)
    digest = hashlib.sha256(f"{stated} {scaling}".encode())
    tracks: dict[Track, int] = {}
    for part in splits:
        for spans in (part.inputs, part.targets):
            position = tracks.setdefault(spans.track, len(tracks))
            digest.update(
                np.concatenate([[position], spans.start, spans.length]).astype("<i8").tobytes()
            )
        digest.update(_canonical(part.static) + _canonical(part.origin))
        if part.tells_asked:
            digest.update(b"+")
    for track in tracks:
        calendar = 0 if track.calendar is None else track.calendar.shape[1]
        digest.update(_canonical(track.times) + f"{calendar}".encode())
        if track.calendar is not None and (info.known or info.cycles):
            known, waves = np.split(track.calendar, [len(info.known)], axis=1)
            digest.update(_canonical(known) + _canonical(waves.round(2)))  # sines vary by machine
        _add_values(digest, track)
    return digest.hexdigest()[:16]


def tracks_digest(samples: Samples) -> str:
    """Digest all the values that a split is cut from, also those that other splits hold."""
    digest = hashlib.sha256()
    for track in dict.fromkeys([samples.inputs.track, samples.targets.track]):
        _add_values(digest, track)
    return digest.hexdigest()[:16]


def _add_values(digest: "hashlib._Hash", track: Track) -> None:
    for start in range(0, len(track.values), 100_000):
        digest.update(_canonical(track.values[start : start + 100_000]))


def _canonical(array: Array | None) -> bytes:
    if array is None:
        return b""
    # NaN has many bit patterns and zero has two.
    return np.where(np.isnan(array), np.inf, array + 0.0).astype("<f8").tobytes()
