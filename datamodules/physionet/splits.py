"""The splits of SeFT (Horn et al. 2020) and Raindrop (Zhang et al. 2022), from their own files."""

import numpy as np

from datamodules.archives import Member
from datamodules.arrays import Array
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.formats.physionet import listed_ids, pickled_arrays
from datamodules.physionet.files import FOLDER

# Both papers leave out these stays, which have no series.
EMPTY_STAYS = (
    140501, 140936, 141264, 142731, 142998, 143656, 145611, 147514, 150309, 150649, 155655, 156254,
)  # fmt: skip
URLS = {
    "seft": "https://raw.githubusercontent.com/ExpectationMax/medical_ts_datasets/"
    "051d1cc4d9e657920e0ade31f04ea391571e3fdd/medical_ts_datasets/resources/physionet2012/",
    "raindrop": "https://raw.githubusercontent.com/mims-harvard/Raindrop/"
    "892eb5734e84aa8d18476c6a8975b55b2f30e1d1/P12data/splits/",
}
SHA256 = {
    "train_listfile.csv": "9387cb4aa669072c0994ff874d123decdeadf1dfa81bc879b2c170625a5ec669",
    "val_listfile.csv": "afc640cd0cdc142a7275d5e2a583b5740a95795d1bf4a851b98964e904d5e3e7",
    "test_listfile.csv": "e1afacbd8d985c10fe782633c66b348429db9945064e7ec36b2ccca957d3f9d3",
    "phy12_split1.npy": "61cf02844ff685aa5469a31f606482279d434079b6b29c7691b66e34ad98cc89",
    "phy12_split2.npy": "0415c7010a24573a29540e59f89543089ec67d81b598239c922fff90d73e2cbe",
    "phy12_split3.npy": "8f13eeb58365f8637c8af56d8b2f4b25c65bd535b52f2504dbf33a828b1289fa",
    "phy12_split4.npy": "ea90042db1036593713311556ede7971cbc349b847463aaefa9277321b0d35da",
    "phy12_split5.npy": "b00ac2fcfcf508c0cc15ee69142ce9ec9a3918b0c91f517260a32d008e7be3f6",
}


def seft_split(locator: Locator, ids: Array) -> list[Array]:
    """Positions among `ids` of the training, validation and test stays."""
    parts = []
    for part in ("train", "val", "test"):
        file = _pinned(locator, "seft", f"{part}_listfile.csv")
        listed = np.setdiff1d(listed_ids(file), EMPTY_STAYS)
        if len(absent := np.setdiff1d(listed, ids)):
            raise InputError(
                f"data.split=seft needs all of sets A, B and C, but they lack record {absent[0]}, "
                f"which {file.source} lists."
            )
        parts.append(np.flatnonzero(np.isin(ids, listed)))
    return parts


def raindrop_split(locator: Locator, ids: Array, fold: int) -> list[Array]:
    """Positions among `ids` of one fold's training, validation and test stays."""
    file = _pinned(locator, "raindrop", f"phy12_split{fold + 1}.npy")
    parts = pickled_arrays(file.content)  # ranks among the sorted ids, without the empty stays
    by_id = np.argsort(ids)
    ranked = by_id[~np.isin(ids[by_id], EMPTY_STAYS)]
    if (expected := sum(map(len, parts))) != len(ranked):
        raise InputError(
            f"data.split=raindrop needs exactly sets A, B and C: {file.source} splits "
            f"{expected:,} stays with a series, and the sets hold {len(ranked):,}."
        )
    return [np.sort(ranked[part]) for part in parts]


def _pinned(locator: Locator, split: str, name: str) -> Member:
    remote = Remote(name, (URLS[split] + name,), f"sha256:{SHA256[name]}")
    return locator.pinned(f"{FOLDER}/{split}", remote)
