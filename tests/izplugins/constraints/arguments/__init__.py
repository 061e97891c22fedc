"""For each constraint, functions that draw its arguments. Each module has a dict ARGUMENTS."""

import importlib
import pkgutil

ARGUMENTS = {
    name: makers
    for module in pkgutil.iter_modules(__path__)
    for name, makers in importlib.import_module(f"{__name__}.{module.name}").ARGUMENTS.items()
}
