"""A scenario file, and the tables that it names, to a Scenario."""

from os import PathLike
from pathlib import Path
from typing import Any

from pilotrct.errors import InputError, printable
from pilotrct.formats.yamlfile import read_yaml
from pilotrct.inputs.fields import validated
from pilotrct.inputs.priors import build_prior
from pilotrct.inputs.schema import ScenarioFile
from pilotrct.inputs.typerows import from_list, from_table
from pilotrct.inputs.types import Types
from pilotrct.model.scenario import Scenario


def load(path: str | PathLike[str]) -> Scenario:
    """Read and check a scenario file. Raises InputError, and warns of any reading that took a judgement."""
    path = Path(path)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(f"{path}: is a table; give the scenario that names it (`pilotrct init` writes one)")
    return from_mapping(read_yaml(path), path)


def from_mapping(data: dict[str, Any], source: Path) -> Scenario:
    """A scenario from the contents of such a file. Tables are looked for beside `source`."""
    file = validated(ScenarioFile, data, source)
    tables = _tables(file, source)
    types = Types(from_table(tables["types"]) if "types" in tables else from_list(source, file.types))
    share = types.shares("share")
    minimum, maximum = types.limits()
    return Scenario(
        names=types.names,
        share=share,
        follow_up_share=types.shares("follow_up_share") if types.has("follow_up_share") else share,
        cost=types.column("cost", 1) if types.has("cost") else 1 + 0 * share,
        minimum=minimum,
        maximum=maximum,
        prior=build_prior(file.prior, types, source, tables.get("draws")),
        precision=file.precision.per_recruit,
        pilot_alpha=file.pilot.alpha,
        follow_up_size=file.follow_up.size,
        follow_up_alpha=file.follow_up.alpha,
        objective=file.objective,
        budget=file.pilot.budget,
        name=file.name or printable(source.stem),
        unit=file.unit,
        source=str(source),
    )


def files_read(path: Path) -> list[Path]:
    """The scenario file and the tables that it names, without reading those."""
    return [path, *_tables(validated(ScenarioFile, read_yaml(path), path), path).values()]


def _tables(file: ScenarioFile, source: Path) -> dict[str, Path]:
    named = {"types": file.types, "draws": file.prior.file}
    return {key: source.parent / name.replace("\\", "/") for key, name in named.items() if isinstance(name, str)}
