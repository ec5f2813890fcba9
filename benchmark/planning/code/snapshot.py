"""The code of a cell as it was planned, which its processes run whatever is edited meanwhile."""

import os
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from benchmark.planning.code import ours
from benchmark.planning.code.finder import Finder
from benchmark.planning.code.sources import Source, sources_digest
from benchmark.store.cell import digest
from datamodules.errors import InputError

installed: "Snapshot | None" = None  # in a run's own process


@dataclass
class Snapshot:
    """Sources by module, and what it takes to import them."""

    own: dict[str, Source] = field(default_factory=dict)  # beyond what every run uses
    users: dict[str, Source] = field(default_factory=dict)
    files: dict[Path, str] = field(default_factory=dict)  # others that the user's code has read
    modules: dict[str, str] = field(default_factory=dict)  # the module of each `PLACE:Class`
    roots: list[str] = field(default_factory=list)
    shared: str = field(default_factory=ours.shared_digest)  # a cluster's node may have other code
    served: dict[str, Source] = field(default_factory=dict)  # once installed; it grows

    def __or__(self, other: "Snapshot") -> "Snapshot":
        for name in self.users.keys() & other.users.keys():
            one, another = self.users[name].path, other.users[name].path
            if one.resolve() != another.resolve():
                raise InputError(
                    f"One run would import both {one} and {another} as `{name}`. Rename one."
                )
        return Snapshot(
            self.own | other.own,
            self.users | other.users,
            self.files | other.files,
            self.modules | other.modules,
            [*dict.fromkeys(self.roots + other.roots)],
        )

    @property
    def digest(self) -> str:
        """It ignores comments, docstrings, formatting and where the files are."""
        files = sorted((path.name, content) for path, content in self.files.items())
        if len({name for name, _ in files}) < len(files):  # then a swap of two must show
            files = [(path.name, self.files[path]) for path in sorted(self.files)]
        return digest(*(sources_digest(part) for part in (self.own, self.users)), files)

    def users_parts(self, origin: Path | None) -> dict[str, str]:
        """A digest of each of the user's files, by its path from that of the class, which is ""."""
        if origin is None:
            return {}
        found = {each.path: digest(each.meaning) for each in self.users.values()} | self.files
        places = {path: path.resolve() for path in found}
        return {
            "" if place == origin else os.path.relpath(place, origin.parent): found[path]
            for path, place in places.items()
        }

    def install(self) -> "Snapshot":
        """From now on, this process imports these sources in place of the files."""
        global installed
        installed = self
        roots = [root for root in self.roots if root not in sys.path]
        sys.path[:0] = roots
        self.served = self.own | self.users
        Finder(self.served, roots).install()
        return self

    def check_files(self, read: dict[Path, str]) -> None:
        """Fail if a file, which cannot be held still as a module can, was not read as planned."""
        for path in self.files.keys() & read.keys():
            if read[path] != self.files[path]:
                raise InputError(f"{path} has changed since the sweep was planned. Run it again.")

    def loaded_late(self, read: dict[Path, str]) -> dict[str, str]:
        """Once installed: digests of the files that this process loaded, and the plan did not."""
        modules = (s for name, s in self.served.items() if name not in self.own | self.users)
        late = {source.path: digest(source.meaning) for source in modules} | read
        return {str(path): content for path, content in late.items() if path not in self.files}

    def with_all_of_ours(self) -> "Snapshot":
        """For a process that imports our code anew: with this process's copy of all of it."""
        return replace(self, own=ours.LOADED | self.own, served={})


class InstalledOnArrival:
    """Among a new process's arguments, it installs the code before later ones are unpickled."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot.install, (self.snapshot,)
