"""A whole strategy in one string, such as "dom_w_deg learn=uip restart=luby:scale=50"."""

import re
import shlex

from izcore import StrategyError


def parse_strategy(text: str) -> dict[str, list[str]]:
    """The values of each keyword, in order. A word with no keyword is a chooser."""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise StrategyError(f"in {text!r}: {error}") from error
    keywords: dict[str, list[str]] = {}
    for word in words:
        match = re.fullmatch(r"(\w+)=(.*)", word)
        keyword, value = match.groups() if match else ("choose", word)
        keywords.setdefault(keyword, []).append(value)
    return keywords
