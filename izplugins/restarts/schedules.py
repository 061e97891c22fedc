"""Restart limits that depend only on the number of the run."""

import cython
from cython.cimports.izcore.compiled import LIMIT, Plugin, f64, i64


@cython.cclass
class _Schedule(Plugin):
    """Run number `restart` has `scale` times `factor(restart)` fails."""

    scale = cython.declare(i64, visibility="readonly")

    @cython.annotation_typing(False)
    def __init__(self, scale: int = 100) -> None:
        if type(scale) is not int:  # a search by name imports its plugins and nothing else
            from izplugins._parameters import whole

            scale = whole(scale, "scale")
        if not 0 < scale <= LIMIT:
            raise ValueError(f"scale must be a positive number of fails, not {scale}")
        self.scale = scale

    @cython.cfunc
    def restart_limit(self, restart: i64) -> i64:
        return cython.cast(i64, min(self.scale * self.factor(restart) + 1e-6, LIMIT))

    @cython.cfunc
    @cython.exceptval(check=False)
    def factor(self, restart: i64) -> f64:
        return 1


@cython.cclass
class Constant(_Schedule):
    """Every run has `scale` fails."""


@cython.cclass
class Linear(_Schedule):
    """Runs have 1, 2, 3, ... times `scale` fails."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def factor(self, restart: i64) -> f64:
        return restart + 1


@cython.cclass
class Geometric(_Schedule):
    """The first run has `scale` fails, and each has `base` times more (Walsh, 1999)."""

    base = cython.declare(f64, visibility="readonly")

    @cython.annotation_typing(False)
    def __init__(self, scale: int = 100, base: float = 1.5) -> None:
        super().__init__(scale)
        if not base >= 1:
            raise ValueError(f"base must be at least 1, not {base}")
        self.base = base

    @cython.cfunc
    @cython.exceptval(check=False)
    def factor(self, restart: i64) -> f64:
        return self.base**restart


@cython.cclass
class Luby(_Schedule):
    """Runs have 1, 1, 2, 1, 1, 2, 4, ... times `scale` fails (Luby et al., 1993)."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def factor(self, restart: i64) -> f64:
        size: i64 = 1  # of the shortest whole round that reaches this run
        while size <= restart:
            size = 2 * size + 1
        while restart != size - 1:
            size >>= 1
            restart %= size
        return (size + 1) // 2
