"""FlatZinc's JSON form, which MiniZinc writes from version 2.8."""

import json
import re
from collections.abc import Iterator
from typing import Any

from izplugins.flatzinc._constraints import add_constraint
from izplugins.flatzinc._document import Document, Variable
from izplugins.flatzinc._text import STRENGTHS, unsupported_variable
from izplugins.flatzinc._values import DEEPEST, Annotation, IntSet, Refusal, brief

_SPACE = re.compile(r"[ \t\r\n]*")
_NAMES: dict[type, str] = {dict: "an object", list: "an array", str: "a string"}
_SECTIONS = {"variables": "{}", "arrays": "{}", "constraints": "[]"}
_PAIRS = [int, int], [bool, bool]  # a fixed Boolean variable has a domain of Booleans
_TOO_DEEP = f"brackets are nested over {DEEPEST} deep"

Entry = tuple[int, Any, Any]  # line, key, value


def parse_json(data: bytes, document: Document) -> None:
    scanner = _Scanner(data.decode(errors="replace"), document)
    model = _Model(document)
    order = ("variables", "arrays", "constraints", "output", "solve")
    # The usual order is read as it comes. A part that is early waits for those before it.
    waiting: dict[str, list[Entry]] = {}
    done = 0
    for key, entries in scanner.sections():
        if key in waiting or key in order[:done]:
            raise Refusal(f'"{key}" is given twice')
        if order[done : done + 1] == (key,):
            model.take(key, entries)
            done += 1
        elif key in order:
            waiting[key] = list(entries)
    if "solve" not in waiting and done < len(order):
        raise Refusal('there is no "solve"')
    for key in order[done:]:
        model.take(key, iter(waiting.get(key, ())))


class _Scanner:
    """Walks the two outer levels itself, to know each entry's line and hold one at a time."""

    def __init__(self, text: str, document: Document) -> None:
        self.text = text if "\n" in text else text.replace("\r", "\n")
        self.document = document
        self.decode = json.JSONDecoder().raw_decode
        self.position = 0
        self.line = 1
        self.move_to(0)

    def sections(self) -> Iterator[tuple[str, Iterator[Entry]]]:
        for line, key in self.members("{}"):
            if key in _SECTIONS:
                yield key, ((at, name, self.value()) for at, name in self.members(_SECTIONS[key]))
            else:
                yield key, iter([(line, key, self.value())])
        if self.position < len(self.text):
            raise self.error("expected nothing after the last '}'")

    def members(self, brackets: str) -> Iterator[tuple[int, Any]]:
        """Yields the line and key of each; the caller then reads its value."""
        self.expect(brackets[0])
        separator = ""
        while not self.text.startswith(brackets[1], self.position):
            self.expect(separator)
            separator = ","
            self.document.line = line = self.line
            key = None
            if brackets == "{}":
                key = _of_type(self.value(), str, "a key")
                self.expect(":")
            yield line, key
        self.expect(brackets[1])

    def value(self) -> Any:
        try:
            value, end = self.decode(self.text, self.position)
        except json.JSONDecodeError as error:
            self.line = error.lineno
            raise self.error(f"bad JSON: {error.msg.removesuffix(' at')}") from None
        except RecursionError:
            raise self.error(_TOO_DEEP) from None
        except ValueError:
            raise self.error("an integer does not fit in ±2**62") from None
        self.move_to(end)
        return value

    def expect(self, token: str) -> None:
        if not self.text.startswith(token, self.position):
            found = self.text[self.position : self.position + 1]
            problem = f"found {found!r}" if found else "the file ends"
            raise self.error(f"expected '{token}', but {problem}")
        self.move_to(self.position + len(token))

    def move_to(self, position: int) -> None:
        space = _SPACE.match(self.text, position)
        end = space.end() if space else position
        self.line += self.text.count("\n", self.position, end)
        self.position = end

    def error(self, cause: str) -> Refusal:
        self.document.line = self.line
        return Refusal(cause)


class _Model:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.symbols: dict[str, Any] = {}
        self.index_sets: dict[str, Any] = {}
        self.assignments: list[Entry] = []

    def take(self, section: str, entries: Iterator[Entry]) -> None:
        read = getattr(self, section)
        for line, key, value in entries:
            self.document.line = line
            self.document.tick()
            read(key, value)
        for line, variable, term in self.assignments:
            self.document.line = line
            self.document.assign(variable, self.term(term))
        self.assignments.clear()

    def variables(self, name: str, fields: Any) -> None:
        sort = _field(fields, "type", str)
        if sort in ("float", "set of int"):
            raise unsupported_variable(name, sort.removesuffix(" of int"))
        if sort not in ("int", "bool"):
            raise Refusal(f'the type of {brief(name)} must be "int" or "bool", not {sort[:20]!r}')
        domain = _int_set(fields["domain"]) if "domain" in fields else None
        is_introduced = bool(fields.get("introduced") or fields.get("defined"))
        variable = self.document.declare(name, domain, sort == "bool", is_introduced)
        self.define(name, variable, fields)
        if "rhs" in fields:  # which may name a later variable
            self.assignments.append((self.document.line, variable, fields["rhs"]))

    def arrays(self, name: str, fields: Any) -> None:
        self.define(name, self.term(_field(fields, "a", list)), fields)

    def define(self, name: str, value: Any, fields: dict[str, Any]) -> None:
        if name in self.symbols:
            raise Refusal(f"{brief(name)} is declared twice")
        self.symbols[name] = value
        for annotation in self.annotations(fields):
            if annotation.name == "output_array" and annotation.arguments:
                self.index_sets[name] = annotation.arguments[0]
            elif annotation.name != "output_var":
                self.document.note(annotation.name)

    def constraints(self, _: None, fields: Any) -> None:
        name = _field(fields, "id", str)
        arguments = self.term(_field(fields, "args", list))
        strength = None
        for annotation in self.annotations(fields):
            self.document.note(annotation.name)
            strength = STRENGTHS.get(annotation.name, strength)
        add_constraint(self.document, name, arguments, strength)

    def output(self, _: str, names: Any) -> None:
        for name in _of_type(names, list, '"output"'):
            value = self.term(_of_type(name, str, "an output"))
            terms = value if isinstance(value, tuple) else (value,)
            is_bool = any(t.is_bool if isinstance(t, Variable) else type(t) is bool for t in terms)
            index_sets = self.index_sets.get(name, (IntSet([(1, len(terms))]),))
            self.document.show(name, value, is_bool, index_sets)

    def solve(self, _: str, fields: Any) -> None:
        method = _field(fields, "method", str)
        objective = self.term(fields["objective"]) if "objective" in fields else None
        self.document.set_goal(method, objective, self.annotations(fields))

    def annotations(self, fields: dict[str, Any]) -> list[Annotation]:
        found = []
        for item in _of_type(fields.get("ann", []), list, '"ann"'):
            annotation = Annotation(item) if isinstance(item, str) else self.term(item, 0, True)
            if isinstance(annotation, Annotation):
                found.append(annotation)
        return found

    def term(self, value: Any, depth: int = 0, is_in_annotation: bool = False) -> Any:
        if isinstance(value, str):
            if value in self.symbols:
                return self.symbols[value]
            if is_in_annotation:
                return Annotation(value)
            raise Refusal(f"{brief(value)} is not declared")
        if isinstance(value, int):
            return _integer(value)
        if depth >= DEEPEST:
            raise Refusal(_TOO_DEEP)
        if isinstance(value, list):
            return tuple([self.term(part, depth + 1, is_in_annotation) for part in value])
        if isinstance(value, float):
            return value
        if "set" in _of_type(value, dict, "a value"):
            return _int_set(value["set"])
        if "string" in value or not is_in_annotation:
            return _field(value, "string", str)
        arguments = self.term(_field(value, "args", list), depth + 1, True)
        return Annotation(_field(value, "id", str), arguments)


def _of_type(value: Any, sort: type, what: str) -> Any:
    if not isinstance(value, sort):
        raise Refusal(f"{what} must be {_NAMES[sort]}")
    return value


def _field(fields: Any, key: str, sort: type) -> Any:
    if isinstance(fields, dict) and isinstance(fields.get(key), sort):
        return fields[key]
    raise Refusal(f'expected an object in which "{key}" is {_NAMES[sort]}')


def _integer(value: int) -> int:
    if abs(value) > 2**62:
        raise Refusal(f"the integer {brief(str(value))} does not fit in ±2**62")
    return value


def _int_set(pairs: Any) -> IntSet:
    for pair in _of_type(pairs, list, "a set"):
        if not isinstance(pair, list) or list(map(type, pair)) not in _PAIRS:
            raise Refusal("a set must be an array of [first, last] pairs of integers")
    return IntSet([(_integer(+first), _integer(+last)) for first, last in pairs])
