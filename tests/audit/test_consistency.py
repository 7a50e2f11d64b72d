import pytest
from papers import CLOSED_SIR, SIRS, changed

from benchmarks.generated import FAMILIES, RANGES, parameters_of
from epirepro.audit.check import consistency


def findings(make, paper):
    return [f"{check}: {text}" for check, text in consistency(make(**paper)._engine)]


def rewritten(paper, **equations):
    return paper | {"equations": paper["equations"] | equations}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_sound_model_has_no_findings(make, name):
    family = FAMILIES[name]
    paper = {"equations": family.equations, "infected": family.infected, "initial": family.initial}
    values = {name: sum(RANGES[name]) / 2 for name in parameters_of(family)}
    assert (
        findings(make, paper | {"parameters": values, "definitions": {"N": " + ".join(family.equations)}})
        == []
    )


@pytest.mark.parametrize(
    ("paper", "expected"),
    [
        (
            rewritten(SIRS, I="beta*S*I - (gamma + mu)*I"),
            "flow: beta*S*I/N leaves S and arrives in no compartment",
        ),
        (rewritten(SIRS, R="-(omega + mu)*R"), "flow: gamma*I leaves I"),
        (rewritten(SIRS, S="Lambda - beta*S*I/N - mu*S"), "flow: omega*R leaves R"),
        (
            rewritten(changed(CLOSED_SIR, N=1000, d=0.01), I="beta*S*I/N - (gamma + d)*I")
            | {"definitions": {}},
            "constant at N, as a whole population would: its rate of change is -d*I",
        ),
        (
            CLOSED_SIR | {"initial": {"S": 0.9, "I": 0.05, "R": 0}},
            "total: The initial values add up to 0.95, not 1",
        ),
        (
            rewritten(changed(CLOSED_SIR, v=5), S="-beta*S*I/N - v", R="gamma*I + v"),
            "negative: S does turn negative",
        ),
        (rewritten(changed(SIRS, v=0.01), R="gamma*I - v*S - (omega + mu)*R"), "negative: R"),
        (changed(SIRS, kappa=1), "parameter: No equation uses kappa."),
        (changed(SIRS, omega="?"), "parameter: The paper gives no value for omega."),
        (
            SIRS | {"claims": [{"quantity": "eigenvalues(endemic)", "printed": ["-0.01", "-0.04+0.07i"]}]},
            "no conjugate",
        ),
        (
            SIRS
            | {
                "claims": [
                    {
                        "quantity": "[endemic.S, endemic.I, endemic.R]",
                        "printed": ["333.33", "153.85", "520.00"],
                    }
                ]
            },
            "cannot account for that in S, I, R",
        ),
        (
            SIRS
            | {
                "claims": [
                    {
                        "quantity": "[endemic.S, endemic.I, endemic.R]",
                        "printed": ["333.33", "153.85", "512.82"],
                    }
                ]
            },
            "digits account for that",
        ),
    ],
)
def test_each_slip_is_found(make, paper, expected):
    assert any(expected in finding for finding in findings(make, paper)), findings(make, paper)


PROPORTIONS = {
    "S": "b - b*S - (beta - a)*S*I",
    "I": "beta*S*I - (gamma + a + b)*I + a*I^2",
    "R": "gamma*I - b*R + a*I*R",
}
VERTICAL = {
    "S": "b*(1 - a*I) - beta*S*I - b*S",
    "I": "beta*S*I + a*b*I - (gamma + b)*I",
    "R": "gamma*I - b*R",
}
FRACTIONS = changed(CLOSED_SIR, a=0.05, b=0.02) | {"initial": {"S": 0.99, "I": 0.01, "R": 0}}


@pytest.mark.parametrize(
    "paper",
    [
        rewritten(changed(CLOSED_SIR, N=1000), C="beta*S*I/N")
        | {"definitions": {}, "initial": {"S": 990, "I": 10, "R": 0, "C": 0}},
        FRACTIONS | {"equations": PROPORTIONS},
        FRACTIONS | {"equations": VERTICAL},
        {
            "equations": {"I": "(b*N - g)*I - b*I^2"},
            "parameters": {"b": 0.003, "N": 100, "g": 0.1},
            "initial": {"I": 1},
            "infected": ["I"],
        },
    ],
)
def test_counters_proportions_and_diverted_births_are_sound(make, paper):
    assert findings(make, paper) == []
