"""Which inflows are new infections, when the paper's folder does not say.

A gain of an infected compartment is a new infection if it needs someone infected, is not another
infected compartment's loss, and draws on the uninfected: by contact, or by birth. Shedding into a
reservoir and progression are transitions.
"""

from collections.abc import Mapping, Sequence

import sympy

from epirepro.model.symbolic import Expr
from epirepro.model.terms import Term, divides, expand, is_remainder, multiplied_out, numerator_symbols, sign


def infer_new_infections(
    rates: Mapping[Expr, Expr], infected: Sequence[Expr], typical: Mapping[Expr, float]
) -> list[Expr]:
    states = frozenset(rates)
    healthy = states.difference(infected)
    terms = {state: expand(rate, states) for state, rate in rates.items()}
    losses = {state: [t for t in terms[state] if sign(t.coefficient, typical) < 0] for state in rates}
    gains = {
        state: [
            t for t in terms[state] if t not in losses[state] and numerator_symbols(t.part) & set(infected)
        ]
        for state in infected
    }

    def by_contact(term: Term) -> bool:
        factors = sympy.Mul.make_args(term.part)
        return bool(numerator_symbols(term.part) & healthy) or any(is_remainder(f, states) for f in factors)

    def is_transfer(state: Expr, term: Term) -> bool:
        return any(
            loss.part == term.part and _shares_a_rate(loss, term)
            for other in infected
            if other != state and other in numerator_symbols(term.part)
            for loss in losses[other]
        )

    def by_birth(term: Term) -> bool:
        return term.part in states and any(_diverts_births(term, state, terms[state]) for state in healthy)

    new = {
        state: [t for t in gains[state] if by_birth(t) or (by_contact(t) and not is_transfer(state, t))]
        for state in infected
    }
    if not any(new.values()):  # a model written with everyone susceptible has no contact term
        new = {state: [t for t in gains[state] if not is_transfer(state, t)] for state in infected}
    for state, found in new.items():  # beta*S*I - q*beta*S*I is one inflow
        found += [
            loss
            for loss in losses[state]
            if any(g.part == loss.part and divides(g.coefficient, loss.coefficient) for g in found)
        ]
    return [sympy.Add(*(term.rate for term in new[state])) for state in infected]


def _monomials(coefficient: Expr) -> list[Expr]:
    return list(sympy.Add.make_args(multiplied_out(coefficient)))


def _shares_a_rate(loss: Term, gain: Term) -> bool:
    return any(divides(a, b) for a in _monomials(loss.coefficient) for b in _monomials(gain.coefficient))


def _diverts_births(gain: Term, state: Expr, terms: list[Term]) -> bool:
    """Vertical transmission: the gain is missing from the births into an uninfected compartment."""
    missing = [-m for term in terms if term.part == gain.part for m in _monomials(term.coefficient)]
    births = [
        m
        for term in terms
        if term.part in (state, 1)
        for m in _monomials(term.coefficient)
        if not m.could_extract_minus_sign()
    ]
    return gain.coefficient in missing and any(
        birth.free_symbols & gain.coefficient.free_symbols for birth in births
    )
