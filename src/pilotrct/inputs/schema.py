"""The keys of a scenario file. docs/scenario.md describes them."""

import re
from typing import Annotated, Any, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from pilotrct.errors import near_match, quoted
from pilotrct.formats import sizes
from pilotrct.formats.cells import text_of
from pilotrct.formats.numbers import parse_amount
from pilotrct.inputs.advice import INSTEAD
from pilotrct.inputs.fields import Alpha, Amount, Degrees, Label, Positive, Section, is_null, one_of
from pilotrct.inputs.headings import FIELDS
from pilotrct.inputs.sources import is_frame
from pilotrct.model.scenario import Objective

_FAMILY_KEYS = {
    "normal": ({"correlation"}, set()),
    "student_t": ({"correlation", "df"}, set()),
    "mixture": ({"components"}, set()),
    "draws": ({"file"}, {"columns", "sheet"}),
}
"""The keys that each family requires, and those that it allows."""


def _table(given: Any) -> Any:
    if not (is_frame(given) or (isinstance(given, str) and given.strip() and given.isprintable())):
        raise ValueError("must be the path of a CSV, TSV or XLSX table")
    return given


TableSource = Annotated[Any, BeforeValidator(_table)]
Heading = Annotated[Label, BeforeValidator(lambda given: text_of(given) if isinstance(given, int) else given)]


class _Part(Section):
    @classmethod
    def advice(cls, key: str) -> str:
        """Say where a key belongs, or what stands for it here, before guessing at a slip."""
        word = re.sub(r"\W", "_", key.lower())
        homes = [
            name
            for name, field in ScenarioFile.model_fields.items()
            for kind in (field.annotation, *get_args(field.annotation))
            if key in getattr(kind, "model_fields", ())
        ]
        if word in INSTEAD:
            return f"; {INSTEAD[word]}"
        if homes:
            return f"; it belongs under {' or '.join(f'`{home}`' for home in homes)}"
        if key in ScenarioFile.model_fields:
            return "; it belongs at the top level, with no indentation"
        return super().advice(key)


class TypesFile(_Part):
    file: TableSource
    sheet: Heading | None = None
    columns: dict[str, list[Heading]] = Field(default_factory=dict)
    defaults: dict[str, Any] = Field(default_factory=dict)

    @field_validator("columns", "defaults", mode="before")
    @classmethod
    def _by_field(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("must be a mapping from fields, such as name, share and mean")
        for key in given.keys() - FIELDS.keys():
            hint = near_match(key, FIELDS) or f"; our field comes first, and is one of {', '.join(FIELDS)}"
            raise ValueError(f"unknown field {quoted(key)}{hint}")
        return given

    @field_validator("columns", mode="before")
    @classmethod
    def _as_lists(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for key, headings in given.items():
            if isinstance(headings, list) and len(headings) > 1 and key != "name":
                raise ValueError(f"{key}: takes one column; only a name can be made of several")
        return {key: each if isinstance(each, list) else [] if is_null(each) else [each] for key, each in given.items()}

    @field_validator("defaults")
    @classmethod
    def _numbers(cls, given: dict[str, Any]) -> dict[str, Any]:
        for key, cell in given.items():
            try:
                parse_amount(cell)
            except ValueError as error:
                raise ValueError(f"{key}: {error}") from None
        if "name" in given:
            raise ValueError("name: cannot have a default")
        return given


class Component(_Part):
    """Vectors and matrices are checked in priors.py, where the number of types is known."""

    weight: Any
    mean: Any
    sd: Any
    correlation: Any


class PriorSection(_Part):
    family: Annotated[str, one_of(_FAMILY_KEYS)] = "normal"
    correlation: Any = None
    df: Degrees | None = None
    components: Annotated[list[Component], Field(min_length=1, max_length=sizes.COMPONENTS)] | None = None
    file: list[TableSource] = Field(default_factory=list)
    sheet: Heading | None = None
    columns: dict[Label, Heading] = Field(default_factory=dict)

    @field_validator("file", mode="before")
    @classmethod
    def _chains(cls, given: Any) -> Any:
        files = given if isinstance(given, list) else [given]
        paths = [file for file in files if isinstance(file, str)]
        if not files or len(set(paths)) < len(paths):
            raise ValueError("must name a table, or list each chain's table once")
        return files

    @model_validator(mode="after")
    def _fits_family(self) -> Self:
        given, (needed, allowed) = self.model_fields_set - {"family"}, _FAMILY_KEYS[self.family]
        for key in sorted(given - needed - allowed):
            raise ValueError(f"'{key}' does not apply to the family '{self.family}'")
        for key in sorted(needed - given):
            raise ValueError(f"the family '{self.family}' requires '{key}'")
        return self


class Precision(_Part):
    standard_error: Positive | None = None
    size: Amount | None = None
    outcome_sd: Positive | None = None
    design_effect: Positive = 1

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set not in (
            {"standard_error", "size"},
            {"outcome_sd"},
            {"outcome_sd", "design_effect"},
        ):
            raise ValueError("give either standard_error and size, or outcome_sd with an optional design_effect")
        return self

    @property
    def per_recruit(self) -> float:
        if self.standard_error and self.size:
            return 1 / (self.standard_error**2 * self.size)
        assert self.outcome_sd
        return 1 / (4 * self.outcome_sd**2 * self.design_effect)


class Pilot(_Part):
    alpha: Alpha
    budget: Amount | None = None


class FollowUp(_Part):
    size: Amount
    alpha: Alpha


class ScenarioFile(_Part):
    name: Label | None = None
    unit: Label = "units"
    types: Any
    prior: PriorSection
    precision: Precision
    pilot: Pilot
    follow_up: FollowUp
    objective: Annotated[Objective, one_of(Objective)] = Objective.TWO_STAGE_IMPACT

    @field_validator("types")
    @classmethod
    def _rows_or_table(cls, types: Any) -> Any:
        """A list stays one, and anything else becomes a TypesFile."""
        if isinstance(types, list):
            return types
        if not isinstance(types, dict):
            try:
                types = {"file": _table(types)}
            except ValueError:
                raise ValueError("must be a list of rows, or the path of a CSV, TSV or XLSX table") from None
        return TypesFile.model_validate(types)
