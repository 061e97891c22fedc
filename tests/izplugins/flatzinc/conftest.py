import pytest

from izplugins.flatzinc import read


@pytest.fixture
def load(tmp_path):
    """Read text or bytes as the file m.fzn."""

    def load(content, solver=None, **options):
        path = tmp_path / "m.fzn"
        path.unlink(missing_ok=True)  # some file systems wait for the disk on overwriting
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, solver, **options)

    return load
