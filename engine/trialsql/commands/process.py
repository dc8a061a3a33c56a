"""The command's own process: its arguments, its standard streams and its garbage collector."""

import atexit
import errno
import gc
import glob
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def trim_fixed_costs() -> None:
    """Settings that suit a process of our own, which a library may not impose on its caller."""
    # Imports and large tables make many objects and little garbage. Nor need Python search them on its way out.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Pydantic would read the metadata of every installed package in search of plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Our matrices are small, and the threads that numpy starts for large ones would only take cores from DuckDB.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def expand_patterns(arguments: Sequence[str]) -> list[str]:
    """Expand `~` and wildcards, which the shells of Windows leave to the program.

    Click would also expand `$NAME`, `$$` and `%%`, and so change a query or a password.
    """
    expanded = []
    for argument in arguments:
        path = os.path.expanduser(argument) if argument[:2] in ("~", "~/", "~\\") else argument  # noqa: PTH111
        is_pattern = "*" in path or "?" in path
        expanded += (is_pattern and sorted(glob.glob(path.replace("[", "[[]"), recursive=True))) or [path]  # noqa: PTH207
    return expanded


def is_a_full_stream(error: Exception) -> bool:
    return isinstance(error, OSError) and error.errno in _NO_ROOM and not error.filename


def give_up_on(stream: TextIO) -> None:
    """Discard what a stream cannot write, or Python would try again as it exits and print its own complaint."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
