"""The page of models, from the registry and the classes' docstrings."""

import inspect
from pathlib import Path

from benchmark.analysis.statistics import grouped
from benchmark.planning.catalog import Registered, find_model
from benchmark.store.options import format_options
from datamodules.options import options_of
from lit_models.base import Model
from lit_models.registry import MODELS

PAGE = Path(__file__).parents[1] / "models.md"
OPENING = """\
<!-- Written by `make docs` from the models' docstrings. Edit those. -->
# Models

A model runs on every data set whose task it serves. The options are `model.` options, shown with
their defaults; each class's source explains them. [All trained models](experiments.md) also take an
optimiser, a schedule and a parameter budget. An encoder gets its tasks from shared heads, so its
forecast is made for all lead times at once: from its last state, or for a continuous-time
model from its state at each query's time.
"""


def page() -> str:
    """An index by family, and a section for each class."""
    families = grouped(map(find_model, MODELS), lambda model: model.cls.__module__.split(".")[1])
    index, sections = ["| Family | Models |", "|---|---|"], []
    for family in families:
        title = family[0].cls.__module__.split(".")[1].capitalize()
        index.append(f"| [{title}](#{title.lower()}) | {_names(family)} |")
        sections += [f"## {title}", *map(_section, grouped(family, lambda model: model.cls))]
    return "\n\n".join([OPENING.rstrip(), "\n".join(index), *sections]) + "\n"


def _names(models: list[Registered]) -> str:
    return ", ".join(f"`{model.name}`" for model in models)


def _section(variants: list[Registered]) -> str:
    cls, shared = variants[0].cls, options_of(Model)
    own = {
        key: each.default
        for key, each in options_of(cls).items()
        if shared.get(key, ())[:2] != each[:2]
    }
    path = f"{cls.__module__.replace('.', '/')}.py"
    tasks = ", ".join(cls.tasks)
    facts = [
        f"Tasks: {tasks}, on a regular grid" if cls.needs_grid else f"Tasks: {tasks}",
        *(
            f"`{each.name}` fixes `{format_options(each.preset)}`"
            for each in variants
            if each.preset
        ),
        *([f"Options: `{format_options(own)}`"] if own else []),
        f"Source: [`{path}`](../{path})",
    ]
    described = (inspect.getdoc(cls) or "").partition("\nArgs:")[0].strip()
    return "\n\n".join([f"### {_names(variants)}", described, "  \n".join(facts)])
