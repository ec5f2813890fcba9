"""Our classes as their source describes them, without the seconds that importing torch takes.

An outline is an empty class with the real one's bases, docstring, constant attributes and
constructor's signature.
"""

import ast
import inspect
from contextlib import suppress
from datetime import date
from functools import cache
from inspect import Parameter
from pkgutil import resolve_name
from typing import Any

from benchmark.planning.code.sources import OUR_FOLDER, OUR_PACKAGES

ATTRIBUTES = ("tasks", "floor")
FOREIGN_BASES = ("LightningModule", "LightningDataModule", "nn.Module")  # they add no option


class _ComputedError(ValueError):
    """Only running the source could tell."""


def outline(target: str) -> Any:
    """The outline of `module:Class`, or the class itself if a part of that is computed."""
    with suppress(_ComputedError):
        return _named(*target.split(":"))
    return resolve_name(target)


@cache
def _named(module: str, name: str) -> Any:
    match _bindings(_statements(module), name):
        case [ast.ClassDef(decorator_list=[]) as node]:
            return _class(module, node)
        case [ast.Assign(targets=[ast.Name()], value=value) | ast.AnnAssign(value=value)]:
            return _value(module, value)
        case [ast.ImportFrom(module=str(origin), names=names, level=0)]:
            return _named(origin, next(n.name for n in names if (n.asname or n.name) == name))
    raise _ComputedError(name)


def _class(module: str, node: ast.ClassDef) -> type:
    bases = [_value(module, b) for b in node.bases if ast.unparse(b) not in FOREIGN_BASES]
    members: dict[str, Any] = {"__doc__": ast.get_docstring(node, clean=False)}
    for name in (*ATTRIBUTES, "__init__"):
        match _bindings(node.body, name):
            case []:
                pass
            case [ast.FunctionDef(name="__init__", args=arguments, decorator_list=[])]:
                members[name] = _constructor(module, arguments)
            case [ast.Assign(targets=[ast.Name()], value=value) | ast.AnnAssign(value=value)]:
                members[name] = _value(module, value)
            case _:
                raise _ComputedError(name)
    return type(node.name, tuple(bases), members)


def _constructor(module: str, arguments: ast.arguments) -> Any:
    def constructor() -> None:
        raise NotImplementedError("an outline has no instances")

    last = arguments.args[len(arguments.args) - len(arguments.defaults) :]
    names, defaults = last + arguments.kwonlyargs, arguments.defaults + arguments.kw_defaults
    parameters = [
        Parameter(name.arg, Parameter.KEYWORD_ONLY, default=_value(module, default))
        for name, default in zip(names, defaults, strict=True)
        if default is not None
    ]
    if arguments.kwarg:
        parameters.append(Parameter(arguments.kwarg.arg, Parameter.VAR_KEYWORD))
    constructor.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return constructor


def _value(module: str, node: Any) -> Any:
    if isinstance(node, ast.Name):
        return _named(module, node.id)
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "date" and not node.keywords:
        return date(*(_value(module, each) for each in node.args))
    try:
        return ast.literal_eval(node)
    except ValueError as error:
        raise _ComputedError from error


def _bindings(statements: list[ast.stmt], name: str) -> list[ast.stmt]:
    """The statements that give this name a value."""

    def binds(node: ast.AST) -> bool:
        match node:
            case ast.ClassDef() | ast.FunctionDef():
                return node.name == name
            case ast.alias():
                return (node.asname or node.name) == name
            case ast.Name(ctx=ast.Store()):
                return node.id == name
        return any(map(binds, ast.iter_child_nodes(node)))

    return list(filter(binds, statements))


@cache
def _statements(module: str) -> list[ast.stmt]:
    place = OUR_FOLDER / module.replace(".", "/")
    path = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
    if module.partition(".")[0] not in OUR_PACKAGES or not path.is_file():
        raise _ComputedError(module)
    return ast.parse(path.read_bytes()).body
