"""What the observers say of a Branching's alternatives."""

from collections.abc import Sequence

from izcore import IntVar

_CONDITIONS_SHOWN = 12


def condition_text(condition: object) -> str:
    """A 0/1 variable goes by its name, and an expression without its outer brackets."""
    if isinstance(condition, IntVar):
        return condition.name
    text = repr(condition)
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text


def alternative_text(conditions: Sequence[object]) -> str:
    """On one line, with only the first few of many conditions."""
    texts = [condition_text(condition) for condition in conditions[:_CONDITIONS_SHOWN]]
    if len(conditions) > _CONDITIONS_SHOWN:
        texts.append(f"and {len(conditions) - _CONDITIONS_SHOWN} more")
    return ", ".join(texts) or "no condition"
