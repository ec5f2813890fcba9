"""An import hook that notes the source of each of a user's modules, and serves it from then on."""

import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from benchmark.planning.code.sources import OUR_FOLDER, OUR_PACKAGES, Source, is_users


@dataclass(eq=False)
class Finder:
    """Python's cached bytecode is passed over too, since it misses an edit within one second."""

    sources: dict[str, Source]  # by module; it adds what it finds
    roots: list[str]  # folders of the user's that are on the path, and must hide no library
    packages: Collection[str] = ()  # count as the user's even if they are installed

    def install(self) -> None:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self.sources:
            spec = self._library(name) if path is None else None
            spec = spec or self._ordinary(name, path)
            if spec is None or not self._is_users_source(name, spec):
                return spec
            self.sources[name] = Source.read(Path(str(spec.origin)))
        source = self.sources[name]
        return spec_from_file_location(name, source.path, loader=_Loader(name, source))

    def note_imports(self) -> None:
        """Add what the sources import only when a function is called, without running any of it."""
        waiting = list(self.sources)
        folders: dict[str, list[str] | None] = {"": None}  # of each package's modules
        while waiting:
            module = waiting.pop()
            for name in sorted(self.sources[module].imports(module)):  # a package comes first
                package, known = name.rpartition(".")[0], name in self.sources
                if name in folders or package not in folders:
                    continue
                try:
                    spec = self.find_spec(name, folders[package])
                except (ImportError, KeyError):  # a folder without `__init__.py`, inside another
                    folders[name] = [
                        f"{at}/{name.rpartition('.')[2]}" for at in folders[package] or ()
                    ]
                    continue
                inside = list(spec.submodule_search_locations or ()) if spec else []
                if inside and (name in self.sources or is_users(inside[0])):
                    folders[name] = inside
                if name in self.sources and not known:
                    waiting.append(name)

    def hides_library(self, name: str) -> bool:
        """Whether a top-level name is ours, Python's or an installed library's."""
        return name in sys.stdlib_module_names or self._library(name) is not None

    def _library(self, name: str) -> ModuleSpec | None:
        if name in OUR_PACKAGES:
            return PathFinder.find_spec(name, [str(OUR_FOLDER)])
        spec = PathFinder.find_spec(name, [at for at in sys.path if at not in self.roots])
        return spec if spec and spec.origin and not is_users(spec.origin) else None

    def _ordinary(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        later = sys.meta_path[sys.meta_path.index(PathFinder) :]
        return next(filter(None, (finder.find_spec(name, path) for finder in later)), None)

    def _is_users_source(self, name: str, spec: ModuleSpec) -> bool:
        if not isinstance(spec.loader, SourceFileLoader):
            return False
        return name.partition(".")[0] in self.packages or is_users(spec.loader.path)


class _Loader(SourceFileLoader):
    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, str(source.path))
        self.text = source.text

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.text, self.path, "exec", dont_inherit=True)
