"""Deliberately not compiled."""


def yield_to_interpreter() -> None:
    """Entering a Python function runs signal handlers, and hands the GIL to a waiting thread.

    Releasing the GIL for a moment would not do: the thread that lets go takes it back
    before a waiting one wakes.
    """
