"""Building a cell: its model and components are built once, to check them and digest their code."""

import tempfile
from pathlib import Path
from typing import Any, get_args

from pydantic_core import to_jsonable_python

from benchmark.planning.catalog import find_data, find_model, is_users_data_class
from benchmark.planning.code import ours, users
from benchmark.planning.code.snapshot import Snapshot
from benchmark.planning.components import components_of
from benchmark.planning.memory import within_memory
from benchmark.planning.registered import Registered
from benchmark.planning.scoring import validate_scoring
from benchmark.store.cell import OBSERVERS, OUR_PART, Cell, Settings, digest
from benchmark.store.options import Options
from datamodules.base import DataModule
from datamodules.errors import InputError, MissingExtraError
from datamodules.info import DataInfo
from datamodules.options import defaults_of, options_of
from lit_models.base import Model
from lit_models.registry import families_named


def build_cell(settings: Settings, chosen: Options, data: DataModule | None) -> Cell:
    """The cell of these settings. A dry run may lack the data, and then builds no model."""
    model, source = find_model(settings.model), find_data(settings.data)
    facts = {} if data is None else data_fields(data, settings)
    extensions, pretrained_on = {}, tuple[str, ...]()
    with users.recording(model.target) as model_code:
        if data is not None:
            built = _built(model, settings, chosen, data.info)
            settings = _with_own_defaults(settings, built)
            reads, pretrained_on = built.reads_covariates, built.pretrained_on
            facts["unread"] = [kind for kind in data.info.covariates if kind not in reads]
            if weights := built.weights_digest():
                extensions[f"weights of {settings.model} {chosen.only('model')}".strip()] = weights

    with users.recording(source.target) as data_code:
        pass
    families = [
        family.partition(":")[0]
        for family in families_named(data.info.extra_metrics if data else ())
    ]
    harness = Snapshot(data_code.own | ours.used_by(families))
    snapshot = model_code | data_code | harness
    targets = {settings.model: model.target}
    if is_users_data_class(settings.data):
        extensions[settings.data], targets[settings.data] = data_code.digest, source.target
    of_components, components = component_fields(settings)
    snapshot |= components
    file = users.origin(model.target)
    cell = Cell(
        settings=settings,
        chosen=settings.options.only(*chosen),
        model_source=model_code.digest,
        harness=digest(ours.shared_digest(), harness.digest),
        model_parts=model_code.users_parts(file) | {OUR_PART: Snapshot(model_code.own).digest},
        extensions=extensions | of_components["extensions"],
        lineage=digest(str(file), model.cls.__qualname__) if file else None,
        spellings=of_components["spellings"]
        | _class_names(targets)
        | _file_names(source, settings.data_options),
        floor=model.cls.floor,
        seeded=model.cls.seeded,
        **facts,
    )
    cell.pretrained_on_data = cell.source in pretrained_on
    return cell.running(snapshot)


def component_fields(settings: Settings) -> tuple[dict[str, Any], Snapshot]:
    """The fields of a cell that its metrics and callbacks decide, and their code."""
    snapshot, extensions, targets = Snapshot(), {}, {}
    for component in components_of(settings.options):
        cls = component.cls()
        with tempfile.TemporaryDirectory() as folder, users.recording(component.target) as code:
            component.build(Path(folder), cls)
        snapshot |= code
        if component.option not in OBSERVERS:
            extensions[component.given.class_path] = code.digest
            targets[component.given.class_path] = component.target
    return {"extensions": extensions, "spellings": _class_names(targets)}, snapshot


def data_fields(data: DataModule, settings: Settings) -> dict[str, Any]:
    """The fields of a cell that its data and its `score.` options decide."""
    facts = data.info.model_dump(include={"headline", "simulated", "notes", "checksum"})
    facts |= {"data_fingerprint": data.fingerprint, "folding": data.info.folding}
    return facts | validate_scoring(settings.options, data) if settings.score else facts


def _built(model: Registered, settings: Settings, chosen: Options, info: DataInfo) -> Model:
    what = f"{model.name} on {settings.data}"
    with (
        within_memory(f"{model.name} {chosen.only('model')}".strip()),
        users.errors_attributed_to(what),
    ):
        try:
            built: Model = model.build(info, chosen.of("model"))
        except MissingExtraError as error:
            raise type(error)(f"{what}: {error}") from error
        except ValueError as error:
            raise InputError(f"{what}: {error}{users.at_line(error)}") from error
    return built


def _with_own_defaults(settings: Settings, built: Model) -> Settings:
    """The settings with the values that a subclass has passed to its bases without being asked."""
    defaults = defaults_of(type(built)) | built.given_options
    own = {name: value for name, value in built.options.items() if value != defaults[name]}
    options = settings.model_options | to_jsonable_python(own)
    return settings.model_copy(update={"model_options": options})


def _class_names(targets: dict[str, str]) -> dict[str, str]:
    files = {given: users.origin(target) for given, target in targets.items() if ":" in given}
    return {
        given: f"{file.stem}:{given.rpartition(':')[2]}" for given, file in files.items() if file
    }


def _file_names(source: Registered, options: dict[str, Any]) -> dict[str, str]:
    """The fingerprint covers what a data set's files hold, so the run id uses only their names."""
    declared = options_of(source.cls)
    paths = (options[key] for key in options if _takes_path(declared[key].annotation))
    return {path: Path(path).absolute().name for path in paths if isinstance(path, str)}


def _takes_path(annotation: Any) -> bool:
    return annotation is Path or any(map(_takes_path, get_args(annotation)))
