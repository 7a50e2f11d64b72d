"""A paper's whole audit: verdicts, causes and consistency."""

from collections.abc import Callable
from dataclasses import dataclass

from epirepro.analysis.engine import Engine
from epirepro.analysis.quantities import Frame
from epirepro.audit import model_checks, print_checks
from epirepro.audit.causes.search import explain
from epirepro.audit.formulas import FormulaCheck
from epirepro.audit.model_checks import Finding
from epirepro.audit.numbers import check_number
from epirepro.audit.outcome import UNCHECKABLE, Cause, Element, Outcome, sentence
from epirepro.audit.sampling import Sampler
from epirepro.audit.statements import applicability, check_statement, check_theorem
from epirepro.paper.records import Claim


@dataclass
class Audit:
    outcomes: list[Outcome]
    causes: list[Cause]


def audit(engine: Engine, tolerance: float, progress: Callable[[str], None] = lambda _: None) -> Audit:
    outcomes = judge(engine, tolerance, progress)
    progress("searching for causes")
    explain(engine, outcomes, tolerance)
    causes = dict.fromkeys(e.cause for outcome in outcomes for e in outcome.elements if e.cause)
    return Audit(outcomes, list(causes))


def judge(
    engine: Engine, tolerance: float, progress: Callable[[str], None] = lambda _: None
) -> list[Outcome]:
    samplers: dict[object, Sampler] = {}

    def sampler(claim: Claim) -> Sampler:
        key = (claim.scenario, *claim.given.items())
        if key not in samplers:
            samplers[key] = Sampler(
                engine.point(claim.scenario), claim.given, engine.paper.exploration.ranges
            )
        return samplers[key]

    def elements(claim: Claim) -> list[Element]:
        frame, node = Frame.of(engine, claim.scenario), claim.node
        if node is None:
            detail = f"{sentence(claim.uncheckable)} {applicability(frame, claim)}"
            return [Element("true", UNCHECKABLE, detail=detail.strip())]
        if claim.kind == "number":
            return check_number(frame, claim, node, tolerance)
        if claim.kind == "formula":
            return FormulaCheck(frame, claim, node, sampler(claim)).elements()
        if claim.whenever:
            return [check_theorem(frame, claim, node, claim.whenever, sampler(claim))]
        return [check_statement(frame, claim, node)]

    outcomes = []
    for count, claim in enumerate(engine.paper.claims, 1):
        progress(f"checking claim {count} of {len(engine.paper.claims)}")
        outcomes.append(Outcome(claim, elements(claim)))
    return outcomes


def consistency(engine: Engine) -> list[Finding]:
    return [
        *model_checks.lost_flows(engine),
        *model_checks.totals(engine),
        *model_checks.negative_compartments(engine),
        *print_checks.residuals(engine),
        *print_checks.conjugates(engine.paper),
        *print_checks.repetitions(engine.paper),
        *model_checks.parameters(engine),
    ]
