"""What we say about the usual slips in an algorithm of one's own, in JupyterLab and in the pages alike."""

from typing import Any

OUTSIDE = (
    "The algorithm proposed a point outside the bounds, or with a NaN in it. "
    "Repair it first, for example with np.clip(X, run.lower, run.upper)."
)
NO_YIELD = "{} must be a generator. Put `yield X, f` in its loop, once for each generation."
WRONG_YIELD = "An algorithm must yield its points and their values, got {!r:.60}."
IDLE = "The algorithm made 10000 generations without calling run.evaluate."


def named_numbers(adapted: Any) -> dict[str, float]:
    """What an algorithm yields after its points and their values."""
    if not hasattr(adapted, "items"):
        raise TypeError('What follows X and f must have a name, as in `yield X, f, {"F": F}`.')
    numbers = {}
    for name, value in adapted.items():
        try:
            numbers[name] = float(value)
        except (TypeError, ValueError):
            raise TypeError(
                f"The algorithm must yield one number as {name!r}, got {value!r:.40}. "
                "If each member has its own, yield their mean."
            ) from None
    return numbers
