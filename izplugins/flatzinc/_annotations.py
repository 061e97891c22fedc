"""What the annotations of the solve item ask of the search."""

from collections.abc import Iterable
from typing import Any

from izcore import StrategyError
from izplugins.flatzinc._document import Document, Variable
from izplugins.flatzinc._values import Annotation, Refusal, brief

_RESTART_PARAMETERS = {
    "restart_luby": ("scale",),
    "restart_linear": ("scale",),
    "restart_constant": ("scale",),
    "restart_geometric": ("base", "scale"),
}
_FOLLOWED = {
    "seq_search",
    "int_search",
    "bool_search",
    "warm_start",
    "warm_start_array",
    "relax_and_reconstruct",
}
_SYNONYMS = {"random_order": "random"}
_STAND_INS = {"chooser": "first_fail", "selector": "indomain_min"}


class Requests:
    """Phases, restarts, a warm start and a neighbourhood, all over the file's variables."""

    def __init__(self, document: Document) -> None:
        self.phases: list[tuple[list[Variable], str, str]] = []
        self.restart: str | None = None
        self.hint: dict[Variable, int] = {}
        self.relaxed: list[Variable] = []
        self.kept_percent = 0
        self._document = document
        document.line = document.solve_line
        self._take_each(document.annotations)

    def _take_each(self, annotations: Iterable[Any]) -> None:
        for annotation in annotations:
            if not isinstance(annotation, Annotation):
                raise Refusal("a list of annotations holds something else")
            self._take(annotation.name, annotation.arguments)

    def _take(self, name: str, arguments: tuple[Any, ...]) -> None:
        match name, arguments:
            case "seq_search" | "warm_start_array", [tuple(parts)]:
                self._take_each(parts)
            case "int_search" | "bool_search", [tuple(terms), choose, select, *_]:
                variables = [term for term in terms if isinstance(term, Variable)]
                chooser = self._strategy("chooser", choose)
                self.phases.append((variables, chooser, self._strategy("selector", select)))
            case "warm_start", [tuple(terms), tuple(values)] if len(terms) == len(values):
                for term, value in zip(terms, values, strict=True):
                    if isinstance(term, Variable) and isinstance(value, int):
                        self.hint.setdefault(term, int(value))
            case "relax_and_reconstruct", [tuple(terms), int(percent), *first] if len(first) < 2:
                if not 0 <= percent <= 100:
                    raise Refusal(f"the annotation {name} needs a percentage, not {percent}")
                self.relaxed = [term for term in terms if isinstance(term, Variable)]
                self.kept_percent = percent
                if first and first != [()]:
                    self._take("warm_start", (terms, *first))
            case "restart_none", []:
                self.restart = None
            case _ if name in _RESTART_PARAMETERS:
                self._take_restart(name, arguments)
            case _ if name in _FOLLOWED:
                raise Refusal(f"the annotation {name} has the wrong arguments")
            case _:
                self._document.note(name)

    def _take_restart(self, name: str, values: tuple[Any, ...]) -> None:
        keys = _RESTART_PARAMETERS[name]
        if len(values) != len(keys) or not all(isinstance(v, int | float) for v in values):
            raise Refusal(f"the annotation {name} has the wrong arguments")
        settings = ",".join(f"{key}={value}" for key, value in zip(keys, values, strict=True))
        self.restart = f"{name.removeprefix('restart_')}:{settings}"
        try:
            self._document.registry.create("restart", self.restart)
        except StrategyError as error:
            raise Refusal(f"in the annotation {name}: {error}") from error

    def _strategy(self, kind: str, annotation: Any) -> str:
        if not isinstance(annotation, Annotation):
            raise Refusal(f"a search annotation must name a {kind}")
        name = _SYNONYMS.get(annotation.name, annotation.name)
        if name.isidentifier() and self._document.registry.has(kind, name):
            return name
        self._document.warn(f"there is no {kind} {brief(name)}: {_STAND_INS[kind]} stands in")
        return _STAND_INS[kind]
