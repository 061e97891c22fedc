"""A file's content as UTF-8, however it was saved."""

import codecs
import os
import sys
from typing import BinaryIO

from izcore import InputError
from izplugins.flatzinc._values import LARGEST_FILE

_CHUNK = 1 << 20


def content_of(path: str, name: str) -> bytes:
    """The bytes of a file, or of standard input for "-". Errors call it `name`."""
    try:
        if path == "-":
            data = _drain(sys.stdin.buffer, name)
        else:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                _require_within_limit(size, name)
                data = file.read() if size else _drain(file, name)  # a pipe has no size
    except OSError as error:
        raise InputError(error.strerror or str(error), name) from error
    if data.startswith(b"\x1f\x8b"):
        data = _decompressed(data, name)
    return _as_utf8(data, name)


def _require_within_limit(size: int, name: str) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"it is larger than the limit of {LARGEST_FILE:,} bytes", name)


def _drain(stream: BinaryIO, name: str) -> bytes:
    from io import BytesIO

    collected = BytesIO()
    while chunk := stream.read(_CHUNK):
        _require_within_limit(collected.tell() + len(chunk), name)
        collected.write(chunk)
    return collected.getvalue()


def _decompressed(data: bytes, name: str) -> bytes:
    import gzip
    import zlib
    from io import BytesIO
    from typing import cast

    try:
        return _drain(cast(BinaryIO, gzip.GzipFile(fileobj=BytesIO(data))), name)
    except (EOFError, OSError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short: {error}", name) from error


def _as_utf8(data: bytes, name: str) -> bytes:
    """Other 8-bit encodings pass: their bytes can stand only in comments and strings."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data[:2].count(0) == 1:  # no mark, but a file begins with an ASCII character
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        return data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"it is not valid {encoding}: {error.reason}", name, line) from error
