"""Every built-in plugin passes the kit, as `iz plugins check NAME` runs it."""

import pytest
from hypothesis import settings

from izcore import Registry
from izcore.description import KIND_OF_KEYWORD
from izcore.testing import check_plugin

KINDS = (*KIND_OF_KEYWORD.values(), "neighbourhood", "constraint")
ENTRIES = [entry for entry in Registry(third_party=False).entries() if entry.kind in KINDS]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: f"{entry.kind}-{entry.name}")
def test_conformance(entry, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # some observers write files
    examples = max(settings().max_examples // 10, 5)
    assert check_plugin(f"izcore/{entry.name}", entry.kind, examples=examples) > 0
