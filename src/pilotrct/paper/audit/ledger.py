"""The claims file, and the verdict that a claim's finding earns."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Self

import pandas as pd
from pydantic import BeforeValidator, model_validator

from pilotrct.errors import InputError, near_match, quoted
from pilotrct.formats.yamlfile import read_yaml
from pilotrct.inputs.fields import Label, NotNegative, Real, Section, validated
from pilotrct.paper.audit.finding import Finding

Prose = Annotated[str, BeforeValidator(lambda text: " ".join(str(text).split()))]


class Claim(Section):
    id: Label
    location: Label
    statement: Prose
    published: Real | None = None
    check: Label | None = None
    tolerance: NotNegative | None = None
    reason: Prose | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if bool(self.check) == bool(self.reason) or bool(self.check) != (self.tolerance is not None):
            raise ValueError("give a check and its tolerance, or else the reason why there is none")
        return self


class Ledger(Section):
    claims: list[Claim]

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        ids = [claim.id for claim in self.claims]
        for repeated in sorted({each for each in ids if ids.count(each) > 1}):
            raise ValueError(f"claims: duplicate id {quoted(repeated)}")
        return self


def verdicts(ledger: Path, findings: Mapping[str, Finding]) -> pd.DataFrame:
    """One row of text per claim. Figures are rounded so that the table reads the same on any platform."""
    rows = []
    for claim in validated(Ledger, read_yaml(ledger), ledger).claims:
        computed, verdict, evidence = "", "not_checkable", claim.reason
        if claim.check:
            if claim.check not in findings:
                hint = near_match(claim.check, findings)
                raise InputError(f"{ledger}: {claim.id}: check: there is no {quoted(claim.check)}{hint}")
            computed, verdict, evidence = _judged(claim, findings[claim.check])
        rows.append(
            {
                "id": claim.id,
                "location": claim.location,
                "statement": claim.statement,
                "published": "" if claim.published is None else f"{claim.published:g}",
                "computed": computed,
                "tolerance": "" if claim.tolerance is None else f"{claim.tolerance:g}",
                "verdict": verdict,
                "evidence": evidence,
            }
        )
    return pd.DataFrame(rows)


def require_agreement(claims: pd.DataFrame) -> str:
    """A summary of the verdicts, or an error that lists the claims which differ."""
    differing = claims[claims["verdict"] == "differs"].to_dict("records")
    if differing:
        lines = (f"  {row['id']}: computed {row['computed'] or 'nothing'}. {row['statement']}" for row in differing)
        raise InputError("\n".join([f"{len(differing)} of {len(claims)} claims read 'differs':", *lines]))
    counts = claims["verdict"].value_counts()
    return "No claim differs: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def _judged(claim: Claim, finding: Finding) -> tuple[str, str, str]:
    tolerance, evidence = claim.tolerance or 0, finding.evidence
    if finding.computed is None:
        return "", "differs", evidence
    holds = abs(finding.computed - (claim.published or 0)) <= tolerance
    if claim.published is not None:
        return f"{finding.computed:.6g}", "reproduced" if holds else "differs", evidence
    if finding.control is not None:
        powerful = finding.control > tolerance
        outcome = "fails, as it should" if powerful else "holds, so the check shows nothing"
        evidence += f" Control ({finding.control_evidence}): {_rough(finding.control)}, which {outcome}."
        holds = holds and powerful
    return _rough(finding.computed), "consistent" if holds else "differs", evidence


def _rough(deviation: float) -> str:
    """Two digits, and none of the rounding error."""
    if deviation.is_integer() or deviation >= 10:
        return f"{deviation:.0f}"
    return "0" if deviation < 1e-10 else f"{deviation:.2g}"
