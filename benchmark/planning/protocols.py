"""Writing out the options with which a published figure is comparable."""

from typing import Any

from benchmark.planning.catalog import find_data
from benchmark.planning.experiment import Experiment
from benchmark.planning.registered import Registered
from benchmark.store.options import Options
from benchmark.store.published import Published
from datamodules.errors import InputError, unknown

NEVER_MATTER = ("data.batch_size",)


def with_required_options(entry: Published, experiment: Experiment) -> Published:
    """The entry with a value in `needs` for every data option that matters.

    An option matters unless the entry says that it does not. Defaults are written out, so that a
    stored plan outlives a change of default.
    """
    if entry.verdict != "comparable":
        return entry
    try:
        source = find_data(entry.data)
    except InputError:  # then no cell is on this data
        return entry
    defaults = _data_options(source, {})
    named = dict.fromkeys([*entry.regardless_of, *(entry.needs or ())])
    for key in Options(named).only("data"):
        if key not in defaults:
            raise unknown(f"option in the published figures of {entry.source}:", key, defaults)
    if entry.needs is None:
        needs = _as_in_the_file(source, entry, experiment)
    else:
        needs = entry.needs | _data_options(source, entry.needs)
    free = {*NEVER_MATTER, *entry.where, *entry.regardless_of}
    return entry.model_copy(update={"needs": {k: v for k, v in needs.items() if k not in free}})


def _as_in_the_file(source: Registered, entry: Published, experiment: Experiment) -> dict[str, Any]:
    """The data options to which the file, without any flag, gives one value for this entry."""
    variants = [experiment.axes | data.axes for data in experiment.data if data.name == entry.data]
    variants = variants or [experiment.axes]
    meant = [
        axes
        for axes in variants
        if all(value in axes.get(key, [value]) for key, value in entry.where.items())
    ]
    needs = {}
    for key, default in _data_options(source, {}).items():
        first, *others = (value for axes in meant or variants for value in axes.get(key, [default]))
        if all(other == first for other in others):
            needs[key] = _data_options(source, {key: first})[key]
    if needs.get("data.folds"):  # which stands for every fold
        needs.pop("data.fold", None)
    return needs


def _data_options(source: Registered, given: dict[str, Any]) -> Options:
    """Every open option of the data. Options of other scopes are passed over."""
    names = source.dotted_names
    values = source.resolve(Options(given).only(*names).of("data"))
    return Options.scoped(data=values).only(*names)
