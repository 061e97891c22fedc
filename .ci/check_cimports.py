"""Hold cimports, which import-linter cannot see, to its contracts in pyproject.toml."""

import re
import sys
import tomllib
from pathlib import Path

CIMPORT = re.compile(
    r"^ *(?:(?:from|import) cython\.cimports\.([\w.]+)|from ([\w.]+) cimport|cimport ([\w.]+))",
    re.MULTILINE,
)


def forbidden_pairs(contract):
    if contract["type"] == "layers":
        layers = contract["layers"]
        return [(low, high) for i, high in enumerate(layers) for low in layers[i + 1 :]]
    return [(a, b) for a in contract["source_modules"] for b in contract["forbidden_modules"]]


def is_within(module, package):
    return f"{module}.".startswith(f"{package}.")


def cimports(packages):
    for package in packages:
        for path in sorted([*Path(package).rglob("*.py"), *Path(package).rglob("*.pxd")]):
            for found in CIMPORT.finditer(path.read_text(encoding="utf-8")):
                yield path, found[found.lastindex]


def main():
    rules = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["tool"][
        "importlinter"
    ]
    found = list(cimports(rules["root_packages"]))
    broken = [
        f"{path} cimports {target}: {contract['name']}"
        for contract in rules["contracts"]
        for source, forbidden in forbidden_pairs(contract)
        for path, target in found
        if is_within(".".join(path.with_suffix("").parts), source) and is_within(target, forbidden)
    ]
    print(*broken, f"{len(found)} cimports, {len(broken)} against the rules", sep="\n")
    return bool(broken)


if __name__ == "__main__":
    sys.exit(main())
