"""Strategy strings such as "luby:scale=100", and the typed fields that they fill."""

import ast
import inspect
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from izcore.errors import StrategyError

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_EXPECTED = {"int": "an integer", "float": "a number", "bool": "true or false"}


class Parameter(NamedTuple):
    """One field of a plugin's constructor."""

    name: str
    type: str
    default: object = inspect.Parameter.empty

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    def __str__(self) -> str:
        return f"{self.name}: {self.type}" if self.is_required else f"{self.name}={self.default}"


def split_strategy(text: str) -> tuple[str, dict[str, str]]:
    """Parse "name:key=value,key=value". Nothing in it is evaluated."""
    name, _, rest = text.partition(":")
    settings: dict[str, str] = {}
    for setting in rest.split(",") if rest.strip() else ():
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise StrategyError(f"in {text!r}, expected key=value, not {setting!r}")
        if key in settings:
            raise StrategyError(f"in {text!r}, {key} is given twice")
        settings[key] = value
    return name.strip(), settings


def parameters_of(plugin: object) -> list[Parameter]:
    """The fields of an attrs class, or else the arguments of the constructor."""
    if not isinstance(plugin, type):
        return []
    if hasattr(plugin, "__attrs_attrs__"):
        import attrs

        return [
            _parameter(
                field.alias,
                field.type,
                inspect.Parameter.empty if field.default is attrs.NOTHING else field.default,
            )
            for field in attrs.fields(plugin)
            if field.init
        ]
    for ancestor in plugin.__mro__:
        constructor = vars(ancestor).get("__init__")
        if inspect.isfunction(constructor):
            return [
                _parameter(name, argument.annotation, argument.default)
                for name, argument in list(inspect.signature(constructor).parameters.items())[1:]
                if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
            ]
        if constructor is not None:
            return _embedded_parameters(ancestor)
    return []


def documentation_of(plugin: object) -> str:
    """The docstring, without the signature that Cython puts before it."""
    text = getattr(plugin, "__doc__", None)
    if not isinstance(text, str):
        return ""
    if isinstance(plugin, type) and _embedded_signature(plugin):
        text = text.partition("\n")[2].lstrip("\n")
    return inspect.cleandoc(text)


def instantiate(plugin: Callable[..., Any], name: str, settings: dict[str, str]) -> object:
    """Call the class with the settings converted to its fields' types."""
    known = {parameter.name: parameter for parameter in parameters_of(plugin)}
    for key in settings:
        if key not in known:
            offered = ", ".join(known) or "none"
            raise StrategyError(f"{name} has no parameter {key!r}; it has {offered}")
    for parameter in known.values():
        if parameter.is_required and parameter.name not in settings:
            raise StrategyError(f"{name} needs a value for {parameter.name}")
    values = {key: _convert(name, known[key], text) for key, text in settings.items()}
    try:
        return plugin(**values)
    except ValueError as error:
        # The validators of attrs put the message first among several arguments.
        raise StrategyError(f"{name}: {error.args[0] if error.args else error}") from error


def _parameter(name: str, annotation: object, default: object) -> Parameter:
    if annotation is None or annotation is inspect.Parameter.empty:
        annotation = type(default) if isinstance(default, int | float) else str
    return Parameter(
        name, annotation.__name__ if isinstance(annotation, type) else str(annotation), default
    )


def _embedded_signature(plugin: type) -> str | None:
    line = (vars(plugin).get("__doc__") or "").partition("\n")[0]
    return line if line.startswith(plugin.__name__ + "(") else None


def _embedded_parameters(plugin: type) -> list[Parameter]:
    """A compiled constructor has no signature but the one in its class's docstring."""
    signature = _embedded_signature(plugin)
    if signature is None:
        return []
    signature = re.sub(r"(\(|, )[\w. ]+ (\w+[:=,)])", r"\1\2", signature)  # drop the C types
    function = ast.parse(f"def {signature}: ...").body[0]
    assert isinstance(function, ast.FunctionDef)
    arguments = function.args.args
    defaults = [None] * (len(arguments) - len(function.args.defaults)) + function.args.defaults
    return [
        _parameter(
            argument.arg,
            argument.annotation and ast.unparse(argument.annotation).strip("'"),
            inspect.Parameter.empty if default is None else ast.literal_eval(default),
        )
        for argument, default in zip(arguments, defaults, strict=True)
    ]


def _convert(name: str, parameter: Parameter, text: str) -> object:
    kinds = set(re.findall(r"\w+", parameter.type))
    if text.lower() == "none" and kinds & {"None", "Optional"}:
        return None
    if "bool" in kinds and text.lower() in _TRUTHS:
        return _TRUTHS[text.lower()]
    try:
        if "int" in kinds and ("float" not in kinds or text.lstrip("+-").isdigit()):
            return int(text)
        if "float" in kinds and not math.isnan(float(text)):
            return float(text)
    except ValueError:
        pass
    wanted = [words for kind, words in _EXPECTED.items() if kind in kinds]
    if wanted and "str" not in kinds:
        raise StrategyError(f"{name}: {parameter.name} must be {wanted[0]}, not {text!r}")
    return text
