"""Loading a user's `FILE.py:Class` or `package.module:Class`, apart from every other one.

Each is imported while all other modules of the user's are out of sight, so that two models may
each have a `layers.py`, and so that a notebook's outdated copy is not taken for the file.
"""

import importlib
import inspect
import sys
import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib.machinery import ExtensionFileLoader
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmark.planning.code import ours, snapshot
from benchmark.planning.code.finder import Finder
from benchmark.planning.code.snapshot import Snapshot
from benchmark.planning.code.sources import OUR_FOLDER, OUR_PACKAGES, Source, file_digest, is_users
from benchmark.planning.code.watching import files_read
from datamodules.errors import InputError

# A class of theirs is imported as usual.
_LIBRARIES = (*OUR_PACKAGES, "lightning", "torch", "torchmetrics", *sys.stdlib_module_names)


@dataclass
class _Import:
    """One module of the user's, and all that came with it."""

    module: str
    path: list[str]  # `sys.path`, as its code has left it
    roots: list[str]  # what that has beyond the caller's
    sources: dict[str, Source] = field(default_factory=dict)
    modules: dict[str, ModuleType] = field(default_factory=dict)
    files: dict[Path, str] = field(default_factory=dict)

    @property
    def packages(self) -> set[str]:
        return {self.module.partition(".")[0]}

    @property
    def result(self) -> ModuleType:
        return self.modules[self.module]

    def is_current(self) -> bool:
        """Whether importing it again would give the same."""
        same_files = all(file_digest(path) == content for path, content in self.files.items())
        return same_files and all(Source.read(each.path) == each for each in self.sources.values())


_imports: dict[tuple[str, ...], _Import] = {}
# What those have left in `sys.modules` and `sys.path`, as opposed to what the caller put there.
_left_modules: dict[str, ModuleType] = {}
_left_roots: list[str] = []


def load(target: str) -> Any:
    """What `PLACE:name` names. A module that the caller has imported stays the caller's."""
    place, _, name = target.rpartition(":")
    with errors_attributed_to(f"Cannot load {target}"):
        if snapshot.installed is not None or _is_library(place):
            modules = snapshot.installed.modules if snapshot.installed else {}
            return attrgetter(name)(importlib.import_module(modules.get(target, place)))
        return attrgetter(name)(_callers_own(place) or _imported(place).result)


@contextmanager
def recording(target: str) -> Iterator[Snapshot]:
    """The code of a target. What is imported or read within the block is added at its end."""
    place, recorded = target.rpartition(":")[0], Snapshot()
    bases = [base.__module__ for base in inspect.getmro(load(target))]
    if _is_library(place):
        yield recorded
        recorded.own = ours.used_by(bases)
        return
    found = _imported(place)
    # A copy, since what the block loads may depend on a cell's options.
    extended = replace(found, sources=dict(found.sources), files=dict(found.files))
    with _apart(extended):
        yield recorded
    named = (name for module, source in extended.sources.items() for name in source.imports(module))
    recorded.own = ours.used_by([*bases, *named])
    recorded.users, recorded.files = extended.sources, extended.files
    recorded.modules, recorded.roots = {target: found.module}, extended.roots


def origin(target: str) -> Path | None:
    """The file that defines a target, unless it is a library's."""
    place = target.rpartition(":")[0]
    if _is_library(place):
        return None
    found = _imported(place)
    return Path(found.result.__file__ or found.module).resolve()


def forget_edited() -> None:
    """Import anew, on its next use, whatever has been edited."""
    importlib.invalidate_caches()
    for key in [key for key, found in _imports.items() if not found.is_current()]:
        del _imports[key]


@contextmanager
def reimporting(packages: Collection[str] = ()) -> Iterator[None]:
    """Temporarily remove the user's modules from `sys.modules`, so that they are read again."""
    hidden = {name: sys.modules.pop(name) for name in _users_modules(packages)}
    callers = {name: each for name, each in hidden.items() if each is not _left_modules.get(name)}
    try:
        yield
    finally:
        imported = {name.partition(".")[0] for name in _users_modules(packages)}
        unrivalled = {n: each for n, each in hidden.items() if n.partition(".")[0] not in imported}
        sys.modules.update(unrivalled | callers)


@contextmanager
def errors_attributed_to(what: str) -> Iterator[None]:
    """Turn an error of the user's code into a sentence that names the file and the line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        message = "".join(str(error).strip().splitlines()[:1])
        raise InputError(f"{what}: {type(error).__name__}{at_line(error)}: {message}") from error


def at_line(error: BaseException) -> str:
    """` at FILE:LINE` for the innermost frame of the user's own code, if there is one."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if f.filename.endswith(".py") and is_users(f.filename)]
    return f" at {own[-1].filename}:{own[-1].lineno}" if own else ""


def _is_library(place: str) -> bool:
    if place.endswith(".py"):
        return False
    _refuse_our_names([place], [str(Path.cwd())])
    return place.partition(".")[0] in _LIBRARIES


def _callers_own(place: str) -> ModuleType | None:
    is_file = place.endswith(".py")
    name = Path(place).stem if is_file else place
    module = sys.modules.get(name)
    if module is None or module is _left_modules.get(name):
        return None
    file = Path(getattr(module, "__file__", None) or "").resolve()
    return module if not is_file or file == Path(place).expanduser().resolve() else None


def _imported(place: str) -> _Import:
    path, home = [entry for entry in sys.path if entry not in _left_roots], str(Path.cwd())
    key = (place, home, *path)
    if key not in _imports:
        found = _Import(place, [*path, home], [] if home in path else [home])
        if place.endswith(".py"):
            _place_file(Path(place).expanduser().resolve(strict=True), found)
        with _apart(found):
            importlib.import_module(found.module)
        _imports[key] = found
    _leave(_imports[key])
    return _imports[key]


def _place_file(file: Path, found: _Import) -> None:
    """Name the file's module: within its package if it has relative imports, and else alone."""
    depth, top = Source.read(file).deepest_relative_import, file
    for _ in range(depth):
        top = top.parent
    while (top.parent / "__init__.py").is_file():
        top = top.parent
    first = [*dict.fromkeys(map(str, [file.parent, top.parent]))]
    found.roots = [root for root in first if root not in found.path[:-1]] + found.roots
    found.path = first + found.path
    top = top if depth else file
    name, *inside = file.with_suffix("").relative_to(top.parent).parts
    if not name.isidentifier() or Finder({}, found.roots).hides_library(name):
        name = f"users_{name.replace('.', '_')}"
    found.module = ".".join([name, *inside])
    found.sources[name] = Source.read(top / "__init__.py" if depth else file)


@contextmanager
def _apart(found: _Import) -> Iterator[None]:
    """The block sees these modules of the user's and no others. What it imports joins them."""
    finder = Finder(found.sources, found.roots, found.packages)
    with reimporting(found.packages):
        outer, sys.path[:] = sys.path[:], found.path
        sys.modules.update(found.modules)
        finder.install()
        try:
            with files_read(found.sources) as read:
                yield
            finder.note_imports()
        finally:
            sys.meta_path.remove(finder)
            found.modules = {name: sys.modules.pop(name) for name in _users_modules(found.packages)}
            found.path, sys.path[:] = sys.path[:], outer
            found.roots = [at for at in found.path if at not in outer or at in _left_roots]
            for module, source in found.sources.items():  # the likely cause of an ImportError
                _refuse_our_names(source.imports(module), [*found.roots, str(Path.cwd())])
    found.files |= read
    _leave(found)


def _leave(found: _Import) -> None:
    """Keep the modules importable where their names are free, for pickling and for late imports."""
    rivals = {name.partition(".")[0] for name in (*found.sources, *found.modules)}
    for name in [name for name in _left_modules if name.partition(".")[0] in rivals]:
        if sys.modules.get(name) is _left_modules.pop(name):
            del sys.modules[name]
    free = {name: each for name, each in found.modules.items() if name not in sys.modules}
    _left_modules.update(free)
    sys.modules.update(free)
    callers = [entry for entry in sys.path if entry not in _left_roots]
    _left_roots[:] = [at for at in dict.fromkeys(found.roots + _left_roots) if at not in callers]
    sys.path[:] = callers + _left_roots


def _users_modules(packages: Collection[str]) -> list[str]:
    """The loaded modules of the user's, less compiled ones, which cannot be imported twice."""
    tops = set(packages)
    for name, module in list(sys.modules.items()):
        spec = None if "." in name or "__" in name else getattr(module, "__spec__", None)
        places = [spec.origin] if spec and spec.has_location else []
        places += spec.submodule_search_locations or () if spec else ()
        if places and all(map(is_users, places)):
            tops.add(name)
    return [
        name
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in tops
        and not isinstance(getattr(module, "__loader__", None), ExtensionFileLoader)
    ]


def _refuse_our_names(modules: Collection[str], roots: list[str]) -> None:
    """A user's `lit_models/` cannot be imported by that name, which is taken by ours."""
    for module in sorted(modules, reverse=True):
        package = module.partition(".")[0]
        for root in map(Path, roots if package in OUR_PACKAGES and "." in module else ()):
            file = root / f"{module.replace('.', '/')}.py"
            if root != OUR_FOLDER and file.is_file() and not (root / "imtsbench").is_dir():
                raise InputError(
                    f"{file} cannot be imported as {module}, since imtsbench has a package called "
                    f"{package}. Rename that folder, say to my_{package}, here and in your "
                    f"imports. Or name your class by its file, as {package}/FILE.py:Class, and "
                    "import its siblings relatively, as in `from .layers import Block`."
                )
