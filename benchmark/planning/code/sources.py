"""Source files: what they mean without their comments, what they import, and whose they are."""

import ast
import hashlib
import importlib.util
import sysconfig
from collections import Counter
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from benchmark.store.cell import digest

OUR_PACKAGES = ("benchmark", "datamodules", "imtsbench", "lit_models")
OUR_FOLDER = Path(__file__).resolve().parents[3]


class Source(NamedTuple):
    """A module's file, as it was when it was read."""

    path: Path
    text: bytes

    @classmethod
    def read(cls, path: Path) -> "Source":
        """A package may lack its `__init__.py`, which then reads as empty."""
        return cls(path, path.read_bytes() if path.is_file() else b"")

    @property
    def meaning(self) -> str:
        """The code without comments, docstrings or a layout of its own."""
        return _parsed(self.text).meaning

    @property
    def deepest_relative_import(self) -> int:
        """The most leading dots in any of its imports."""
        imports = _parsed(self.text).imports
        return max((len(name) - len(name.lstrip(".")) for name in imports), default=0)

    def imports(self, module: str) -> set[str]:
        """All that may be a module that it imports, in functions too, and their packages."""
        package = module if self.path.stem == "__init__" else module.rpartition(".")[0]
        names: set[str] = set()
        for name in _parsed(self.text).imports:
            with suppress(ImportError):  # a relative import that leads out of the package
                names.update(with_packages(importlib.util.resolve_name(name, package)))
        return names


def with_packages(module: str) -> list[str]:
    """`a`, `a.b` and `a.b.c`, for `a.b.c`."""
    parts = module.split(".")
    return [".".join(parts[: count + 1]) for count in range(len(parts))]


def sources_digest(sources: dict[str, Source]) -> str:
    """Of the files' names and meanings. Files that share a name go by their modules' names."""
    modules = {each.path: name for name, each in sources.items() if each.meaning}
    counts = Counter(path.name for path in modules)
    names = {path: name if counts[path.name] > 1 else path.name for path, name in modules.items()}
    return digest(sorted((names[path], sources[name].meaning) for path, name in modules.items()))


def file_digest(path: Path) -> str:
    """Of any file that a model reads; empty if it is gone."""
    try:
        if path.suffix == ".py":
            return digest(_parsed(path.read_bytes()).meaning)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:12]
    except OSError:
        return ""


@cache
def is_users(path: str) -> bool:
    """Whether a file or folder belongs neither to imtsbench nor to an installed library."""
    place = Path(path).resolve()
    installed = {"site-packages", "dist-packages"} & set(place.parts)
    return not installed and not any(map(place.is_relative_to, _library_folders()))


@cache
def _library_folders() -> list[Path]:
    folders = [OUR_FOLDER / package for package in OUR_PACKAGES]
    folders += [Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib")]
    for library in ("lightning", "numpy", "torch"):  # which may be built in a checkout
        spec = importlib.util.find_spec(library)
        folders += [Path(spec.origin).parents[1]] if spec and spec.origin else []
    return [folder.resolve() for folder in folders]


class _Parsed(NamedTuple):
    meaning: str
    imports: list[str]


@lru_cache(maxsize=1024)
def _parsed(text: bytes) -> _Parsed:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):  # importing it will say what is wrong
        return _Parsed(repr(text), [])
    imports = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            prefix = "." * node.level + (f"{node.module}." if node.module else "")
            imports += [prefix + alias.name for alias in node.names]
        elif isinstance(body := getattr(node, "body", None), list):
            body[:] = filter(_does_something, body)
    return _Parsed(ast.unparse(tree), imports)


def _does_something(statement: ast.stmt) -> bool:
    is_docstring = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return not is_docstring and not isinstance(statement, ast.Pass)
