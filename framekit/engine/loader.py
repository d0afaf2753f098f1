"""Importing OpenSeesPy, and saying why when it cannot be."""

from __future__ import annotations

import contextlib
import ctypes
import importlib.metadata
import importlib.util
import platform
import sys
from functools import cache
from pathlib import Path
from typing import Any

from framekit.errors import EngineError

# Each needs the ones before it.
SHIPPED_LIBRARIES = ("libquadmath", "libgfortran", "libgomp", "libblas", "liblapack")


def installed_version() -> str | None:
    try:
        return importlib.metadata.version("openseespy")
    except importlib.metadata.PackageNotFoundError:
        return None


def _preload_shipped_libraries() -> None:
    """The Linux wheel for Python 3.11 ships BLAS where the system's loader does not look."""
    spec = importlib.util.find_spec("openseespylinux")
    for folder in (spec and spec.submodule_search_locations) or ():
        for name in SHIPPED_LIBRARIES:
            for library in Path(folder, "lib").glob(f"{name}.so*"):
                with contextlib.suppress(OSError):  # if it matters, the import says so
                    ctypes.CDLL(str(library))


@cache
def opensees() -> Any:
    try:
        if sys.platform == "linux":
            _preload_shipped_libraries()
        import openseespy.opensees as ops
    except Exception as error:
        cause: BaseException = error
        while cause.__context__ is not None:  # OpenSeesPy hides the real error behind its own
            cause = cause.__context__
        fix = advice(str(cause), sys.platform, platform.machine(), sys.version_info[:2])
        raise EngineError(f"OpenSeesPy cannot be loaded: {cause}. {fix}") from None
    return ops


def engine_version() -> str:
    return opensees().version()


def advice(cause: str, system: str, machine: str, python: tuple[int, int]) -> str:
    if system == "linux" and machine != "x86_64":
        return f"There is no OpenSeesPy for Linux on {machine}. Use an x86-64 machine or container."
    if system == "darwin" and machine != "arm64":
        return "OpenSeesPy 3.8 needs an Apple chip, and a Python built for arm64."
    if system == "win32" and python > (3, 12):
        return "On Windows, OpenSeesPy is built for Python 3.12. Install framekit with that."
    if "GLIBC" in cause:
        return "This Linux is too old for it: OpenSeesPy needs glibc 2.29 or newer."
    return "Install framekit again in a fresh virtual environment, best with Python 3.12."
