"""The YAML and JSON files that users write or keep, with errors that name the place."""

import json
import re
import zipfile
import zlib
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from datamodules.atomic import write_text
from datamodules.errors import InputError, unknown

MOST_BYTES = 2_000_000
MOST_NODES = 200_000  # after aliases are expanded
Document = TypeVar("Document", bound=BaseModel)


class NewerFormatError(InputError):
    """A file is whole, but a later imtsbench wrote it."""


class _Loader(yaml.SafeLoader):
    """Safe YAML that reads scalars as people mean them, and refuses a repeated key."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                problem = f"the key {key.value!r} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# YAML 1.1 takes 1e-3 for text, 010 for 8, 1:30 for 90 and NO for false. These rules are 1.2's,
# except that a leading zero makes text, as in an id.
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?((\.\d+|\d+\.\d*)([eE][-+]?\d+)?|\d+[eE][-+]?\d+|\.inf)|\.nan",
    "merge": r"<<",
}
_Loader.yaml_implicit_resolvers = {
    None: [(f"tag:yaml.org,2002:{tag}", re.compile(f"({rule})$")) for tag, rule in _SCALARS.items()]
}


class _Dumper(yaml.SafeDumper):
    """Quotes all text that the rules above could take for a number."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        style = "'" if data[:1] in "+-.0123456789" else None
        return self.represent_scalar("tag:yaml.org,2002:str", data, style)


_Dumper.add_representer(str, _Dumper.represent_str)


@contextmanager
def writing_to(out: Path) -> Iterator[None]:
    """Blame a failed write on `--out`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"--out {out}: cannot write there ({error.strerror}).") from error


def write_yaml(path: Path, document: BaseModel) -> None:
    """Write a versioned document, leaving out what has its default value."""
    content = document.model_dump(include={"version"}) | document.model_dump(exclude_defaults=True)
    layout: dict[str, Any] = {"default_flow_style": None, "sort_keys": False, "width": 200}
    try:
        write_text(path, yaml.dump(content, Dumper=_Dumper, allow_unicode=True, **layout))
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from error


def parse_yaml(text: str | bytes, source: str) -> Any:
    """The plain data in a YAML text."""
    try:
        loader = _Loader(text)
        node = loader.get_single_node()
        if node is not None and _expanded_size(node, {}) > MOST_NODES:
            raise InputError(f"{source}: over {MOST_NODES} values once its aliases are expanded.")
        return None if node is None else loader.construct_document(node)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{source}{line}: not valid YAML: {error.problem}.") from error
    except yaml.reader.ReaderError as error:
        line = f", line {len(text[: error.position + 1].splitlines())}"
        raise InputError(f"{source}{line}: not UTF-8 text. Save it as UTF-8.") from error
    except InputError:
        raise
    except (ValueError, KeyError) as error:  # a scalar that does not fit its explicit tag
        raise InputError(f"{source}: not valid YAML: {error}.") from error
    except RecursionError as error:
        raise InputError(f"{source}: nested too deeply, or an alias holds itself.") from error


def read_yaml(path: Path, kind: type[Document]) -> Document:
    """A versioned YAML file as a validated document."""
    return _read(path, kind, lambda content: parse_yaml(content, str(path)), MOST_BYTES)


def read_json(path: Path, kind: type[Document]) -> Document:
    """A versioned JSON file as a validated document."""

    def parse(content: bytes) -> Any:
        try:
            return json.loads(content)
        except ValueError as error:
            raise InputError(f"{path}: not valid JSON: {error}.") from error

    return _read(path, kind, parse, 100 * MOST_BYTES)


def _read(path: Path, kind: type[Document], parse: Callable[[bytes], Any], most: int) -> Document:
    try:
        if path.stat().st_size > most:
            raise InputError(f"{path}: larger than the limit of {most} bytes.")
        content = parse(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    if not isinstance(content, dict):
        raise InputError(f"{path}, line 1: expected keys such as {', '.join(kind.model_fields)}.")
    version, newest = content.get("version"), kind.model_fields["version"].default
    if isinstance(version, int) and version > newest:
        raise NewerFormatError(
            f"{path} has format {version}; this imtsbench reads {newest}. Upgrade it."
        )
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error, kind)}") from error


def _explain(error: ValidationError, kind: type[BaseModel]) -> str:
    # A misspelt key also makes the right one missing; the misspelling is the news.
    first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    place = ".".join(map(str, first["loc"]))
    if first["type"] != "extra_forbidden":
        return f"{place}: {first['msg']}."
    schema = kind.model_json_schema()
    parts = [schema, *schema.get("$defs", {}).values()]
    keys = {key for part in parts for key in part.get("properties", ())} - {first["loc"][-1]}
    return f"{place}: {unknown('key', first['loc'][-1], keys)}"


def _expanded_size(node: yaml.Node, sizes: dict[int, int]) -> int:
    if id(node) not in sizes:
        children = [] if isinstance(node, yaml.ScalarNode) else node.value
        if isinstance(node, yaml.MappingNode):
            children = [part for pair in children for part in pair]
        sizes[id(node)] = 1 + sum(_expanded_size(child, sizes) for child in children)
    return sizes[id(node)]


def is_whole_checkpoint(path: Path) -> bool:
    """torch writes a zip archive, whose checksums show a cut or a flipped bit."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False
