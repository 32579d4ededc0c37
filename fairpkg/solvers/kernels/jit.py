"""How kernels are compiled and kept on disk."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])

# Kernels allocate nothing, so Numba's reference counting would only slow each call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
# Numba notices a change to a kernel's own file, but not to the files of what it calls.
_SOURCE_STAMP = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """Compile on first use, and run without the GIL."""
    function.__qualname__ += f"_{_SOURCE_STAMP:x}"
    try:
        return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return cast(Function, njit(nogil=True, **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A part of kernels, which stays a plain function when Python calls it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))
