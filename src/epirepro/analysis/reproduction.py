"""Reproduction numbers by the next-generation matrix (van den Driessche and Watmough 2002)."""

import math
from collections.abc import Sequence

import numpy as np

from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.linear import eliminate
from epirepro.analysis.point import Point, remembered
from epirepro.errors import Uncheckable
from epirepro.model.arithmetic import Scalar


@remembered("the next-generation matrix")
def next_generation(point: Point, which: str) -> tuple[np.ndarray, np.ndarray]:
    """F and V at the disease-free state."""
    split = point.model.split(which)
    state = [point.kind(0) if math.isnan(x) else x for x in disease_free(point)]
    return split.F(point.t, state, point.p, point.kind), split.V(point.t, state, point.p, point.kind)


def generation_matrix(point: Point, which: str) -> np.ndarray:
    gains, losses = next_generation(point, which)
    return gains.dot(np.array(eliminate(losses.tolist(), point.kind(1))[0]))


@remembered("R0")
def basic_number(point: Point, which: str) -> Scalar:
    gains, losses = next_generation(point, which)
    if point.plain is point:
        _require_closed_infected_set(point)
        return _radius(gains, losses)
    radius = basic_number(point.plain, which)
    if radius == 0:
        return point.kind(0)
    # The Rayleigh quotient is stationary in the eigenvectors, so float ones give exact derivatives
    # and twice a float's digits.
    rough_gains, rough_losses = next_generation(point.plain, which)
    matrix = rough_gains @ np.linalg.inv(rough_losses)
    right = np.linalg.solve(rough_losses, _leading_vector(matrix)).astype(object)
    left = _leading_vector(matrix.T).astype(object)
    number = left.dot(gains.dot(right)) / left.dot(losses.dot(right))
    if not math.isclose(float(number), radius, rel_tol=1e-9):
        raise Uncheckable("R0 is a repeated eigenvalue here, so it has no derivative")
    return number


def _leading_vector(matrix: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eig(matrix)
    return vectors[:, values.real.argmax()].real


def _radius(gains: np.ndarray, losses: np.ndarray) -> float:
    try:
        stays = np.linalg.inv(losses)
    except np.linalg.LinAlgError:
        raise Uncheckable(
            "V is singular: an infected compartment is never left, so R0 is not defined"
        ) from None
    if (gains < -1e-12 * np.abs(gains).max()).any():
        raise Uncheckable(
            "F has a negative entry at these values, so the next-generation matrix has no meaning"
        )
    if (stays < -1e-9 * np.abs(stays).max()).any():
        raise Uncheckable(
            "the infected can grow without what counts as new infection; state `new_infections` under `model`"
        )
    return float(np.abs(np.linalg.eigvals(gains @ stays)).max())


def _require_closed_infected_set(point: Point) -> None:
    model = point.model
    if not any(model.jacobian.entries[i][j] != 0 for i in model.infected for j in model.healthy):
        return
    matrix = point.jacobian(np.nan_to_num(disease_free(point)))
    for at in model.healthy:
        if matrix[model.infected, at].any():
            name = model.compartments[at]
            raise Uncheckable(
                f"{name} feeds the infected with no contact (relapse); add {name} to `infected`"
            )


def effective_number(point: Point, t: float, state: Sequence[float], p: Sequence[float]) -> float:
    """The cases that one case would cause if the population stayed as it is now."""
    split = point.model.per_case_split
    return _radius(split.F(t, state, p), split.V(t, state, p))
