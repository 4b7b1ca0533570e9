"""The keys of a scenario file. docs/scenario.md describes them."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from pilotrct.formats import sizes
from pilotrct.inputs.fields import Alpha, Degrees, Label, Positive, Section, one_of
from pilotrct.model.scenario import Objective

_FAMILY_KEYS = {
    "normal": {"correlation"},
    "student_t": {"correlation", "df"},
    "mixture": {"components"},
    "draws": {"file"},
}


class Component(Section):
    """Vectors and matrices are checked in priors.py, where the number of types is known."""

    weight: Any
    mean: Any
    sd: Any
    correlation: Any


class PriorSection(Section):
    family: Annotated[str, one_of(_FAMILY_KEYS)] = "normal"
    correlation: Any = None
    df: Degrees | None = None
    components: Annotated[list[Component], Field(min_length=1, max_length=sizes.COMPONENTS)] | None = None
    file: Label | None = None

    @model_validator(mode="after")
    def _fits_family(self) -> Self:
        given, needed = self.model_fields_set - {"family"}, _FAMILY_KEYS[self.family]
        for key in sorted(given - needed):
            raise ValueError(f"'{key}' does not apply to the family '{self.family}'")
        for key in sorted(needed - given):
            raise ValueError(f"the family '{self.family}' requires '{key}'")
        return self


class Precision(Section):
    standard_error: Positive | None = None
    size: Positive | None = None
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


class Pilot(Section):
    alpha: Alpha
    budget: Positive | None = None


class FollowUp(Section):
    size: Positive
    alpha: Alpha


class ScenarioFile(Section):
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
    def _rows_or_path(cls, types: Any) -> Any:
        if not (isinstance(types, list) or (isinstance(types, str) and types.strip() and types.isprintable())):
            raise ValueError("must be a list of rows, or the path of a CSV, TSV or XLSX table")
        return types
