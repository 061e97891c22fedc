"""Reads the text files of traces and experiments, however an editor has saved them."""

import codecs
import gzip
import io
import json
import os
import zlib
from collections.abc import Iterator
from typing import Any

from izcore import InputError

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def text_lines(path: FilePath, may_be_cut: bool = False) -> Iterator[str]:
    """The lines of a file, plain or gzipped, in UTF-8 or as its byte-order mark says."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            raw: Any = gzip.open(file) if file.peek(2).startswith(b"\x1f\x8b") else file
            start = raw.peek(4)
            encoding = next((code for mark, code in _MARKS if start.startswith(mark)), "utf-8-sig")
            with io.TextIOWrapper(raw, encoding, errors="surrogateescape") as text:
                for number, line in enumerate(text, 1):
                    if "\0" in line or not _is_decoded(line):
                        raise InputError("this is not UTF-8 text: save it as UTF-8", name, number)
                    yield line
    except OSError as error:
        raise InputError(error.strerror or str(error), name) from error
    except (EOFError, UnicodeError, zlib.error) as error:
        if may_be_cut and isinstance(error, EOFError):
            return
        raise InputError(f"the file is damaged: {error}", name) from error


def json_lines(path: FilePath) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each object with its line number. A last line that its writer never finished is skipped."""
    for number, line in enumerate(text_lines(path, may_be_cut=True), 1):
        if line.isspace():
            continue
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            if not line.endswith("\n"):
                return
            record = None
        if not isinstance(record, dict):
            raise InputError("expected one JSON object on each line", os.fspath(path), number)
        yield number, record


def require_format(header: dict[str, Any], name: str, version: int, path: FilePath) -> None:
    if header.get("format") != name:
        raise InputError(f"this is not an {name} file", os.fspath(path))
    if header.get("version") != version:
        raise InputError(
            f"this is version {header.get('version')!r} of {name}, "
            f"and this izcore reads version {version}",
            os.fspath(path),
        )


def _is_decoded(line: str) -> bool:
    return line.isascii() or not any("\udc80" <= character <= "\udcff" for character in line)
