"""This processor as LLVM's target, and the loading of machine code for it."""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from typing import Any

from gridder.errors import GridderError
from gridder.forks import LOADING

ENTRY = "gridder_entry"
Entry = Callable[[tuple[Any, ...], type[Exception]], Any]
"""The function ``ENTRY`` of a kernel. It takes the arguments, and the class to raise if the kernel fails."""

_engines: list[Any] = []
"""The owners of the memory in which the loaded code lies."""


@cache
def processor() -> tuple[str, str, str]:
    """The triple, name and features. Numba's variables may choose another, as they do for its own code."""
    llvm, chosen = _llvm(), os.environ.get("NUMBA_CPU_NAME")
    try:
        features = "" if chosen == "generic" else llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every platform.
        features = ""
    name = chosen or llvm.get_host_cpu_name()
    return llvm.get_process_triple(), name, os.environ.get("NUMBA_CPU_FEATURES", features)


def target_machine() -> Any:
    triple, name, features = processor()
    relocation = {"x86_64": "static", "powerpc64le": "pic"}.get(triple.partition("-")[0], "default")
    return _llvm().Target.from_triple(triple).create_target_machine(name, features, 2, relocation, jit=True)


def require_executable_memory() -> None:
    """Refuse to go on where LLVM would crash."""
    try:
        _llvm().check_jit_execution()
    except OSError as error:
        raise GridderError(
            "this process may not make memory executable, which gridder's compiled code needs; run it "
            "without that restriction (systemd's MemoryDenyWriteExecute, PR_SET_MDWE or an SELinux policy)"
        ) from error


def load(code: bytes) -> Entry:
    """The entry of an object file."""
    llvm = _llvm()
    _engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine()))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return ctypes.PYFUNCTYPE(*[ctypes.py_object] * 3)(engine.get_function_address(ENTRY))


@cache
def _llvm() -> Any:
    with LOADING:
        # LLVM takes 30 ms to import, which commands that run no kernel need not pay.
        import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm
