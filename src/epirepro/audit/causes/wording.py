"""A cause in words."""

from collections.abc import Mapping, Sequence


def assignments(changes: Mapping[str, float]) -> str:
    return " and ".join(f"{name} = {value:.10g}" for name, value in changes.items())


def cause_text(
    place: str, count: int, change: str, earlier: Mapping[str, float], rivals: Sequence[str]
) -> str:
    """`earlier` are the established changes that it builds on; `rivals` explain the same numbers."""
    subject = "The printed values" if count > 1 else "The printed value"
    text = f"{subject}{f' in {place}' if place else ''} follow{'s' * (count == 1)} from {change}"
    if earlier:
        text += f", together with {assignments(earlier)}"
    if rivals:
        text += f". The printed numbers cannot tell this from {', or from '.join(rivals)}"
    return text + "."
