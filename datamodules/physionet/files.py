"""Finding and reading the challenge's three sets."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pooch

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.formats import physionet
from datamodules.formats.physionet import Stays

FOLDER = "physionet2012"
_URL = "https://physionet.org/files/challenge-2012/1.0.0/"
_SHA256 = {
    "set-a.tar.gz": "8cb250f179cd0952b4b9ebcf8954b63d70383131670fac1cfee13deaa13ca920",
    "set-b.tar.gz": "b1637a2a423a8e76f8f087896cfc5fdf28f88519e1f4e874fbda69b2a64dac30",
    "set-c.tar.gz": "a4a56b95bcee4d50a3874fe298bf2998f2ed0dd98a676579573dc10419329ee1",
    "Outcomes-a.txt": "2613ea60ccda29f87571a7d6b09ad130858a8ccd66325bd073365925026883c2",
    "Outcomes-b.txt": "1305f29734da374a809483229a99f33a9230aa8d4fa74b1a2d6ad788136423d5",
    "Outcomes-c.txt": "0b32dcb7753c0f18f2f5fde498a28618b8879c5e527ce0dae8ad120dd7e205c9",
}


def read_set(locator: Locator, letter: str) -> Stays:
    """Set A, B or C, from its archive or its unpacked folder."""
    path, name = _find_set(locator, letter), f"Outcomes-{letter}.txt"
    outcomes = locator.find(FOLDER, _remote(name), f"{name}.gz")[0]

    def parse() -> dict[str, Array]:
        records = list(members(path, lambda base: bool(re.fullmatch(r"\d+\.txt", base))))
        if not records:
            raise InputError(f"{path} holds no record. Records have names such as 132539.txt.")
        return physionet.parse(records, next(members(outcomes)))._asdict()

    key = content_key([*files_in(path), outcomes], physionet.VERSION)
    return Stays(**cached_arrays(FOLDER, key, parse))


def joined(sets: list[Stays]) -> Stays:
    """Several sets as one, in the order given."""
    offsets = np.cumsum([0, *(len(part.ids) for part in sets[:-1])])
    shifted = (part._replace(stay=part.stay + by) for part, by in zip(sets, offsets, strict=True))
    return Stays(*map(np.concatenate, zip(*shifted, strict=True)))


def sets_checksum(locator: Locator) -> str:
    """One checksum for the three archives that are found, or for their unpacked records."""
    files = (file for letter in "abc" for file in files_in(_find_set(locator, letter)))
    return _combined(pooch.file_hash(str(file)) for file in files)


def publishers_checksum() -> str:
    """What `sets_checksum` gives for the archives that PhysioNet serves."""
    return _combined(_SHA256[f"set-{letter}.tar.gz"] for letter in "abc")


def _combined(digests: Iterable[str]) -> str:
    return f"sha256:{hashlib.sha256(''.join(digests).encode()).hexdigest()}"


def _find_set(locator: Locator, letter: str) -> Path:
    name = f"set-{letter}"
    forms = (f"{name}.zip", f"{name}.tgz", f"{name}.tar", name)
    return locator.find(FOLDER, _remote(f"{name}.tar.gz"), *forms)[0]


def files_in(path: Path) -> list[Path]:
    """A file, or all those in a folder."""
    return sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]


def _remote(name: str) -> Remote:
    return Remote(name, (_URL + name,), f"sha256:{_SHA256[name]}")
