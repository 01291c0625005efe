"""This processor as LLVM's target, and the loading of machine code for it.

LLVM itself is imported late. A process that finds all its kernels in the cache may never need it.
"""

import ctypes
import hashlib
import json
import os
import sys
from collections.abc import Callable
from functools import cache
from itertools import takewhile
from typing import Any

import llvmlite

from gridder.forks import LOADING
from gridder.jit.linking import Unlinkable, link
from gridder.jit.routines import COMPILED

ENTRY = "gridder_entry"
DONE, MISMATCH = range(2)

_IDENTITY = ("vendor_id", "cpu family", "model", "stepping", "flags")
"""The first words of the lines in /proc/cpuinfo that tell x86 processors apart."""

_owners: list[Any] = []
"""Of the memory of the code."""


@cache
def processor() -> tuple[str, str, str]:
    """The triple, name and features. Numba's variables may choose another, as they do for its own code."""
    triple, host, features = _host()
    name = os.environ.get("NUMBA_CPU_NAME") or host
    return triple, name, os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else features)


def target_machine() -> Any:
    llvm = _llvm()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = processor()
    relocation = {"x86_64": "static", "powerpc64le": "pic"}.get(triple.partition("-")[0], "default")
    return llvm.Target.from_triple(triple).create_target_machine(name, features, 2, relocation, jit=True)


def load(code: bytes) -> Callable[[tuple[Any, ...], tuple[type, ...]], int]:
    """The entry of an object file."""
    try:
        owner, address = link(code, ENTRY)
    except Unlinkable:
        owner, address = _linked_by_llvm(code)
    _owners.append(owner)
    return ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.py_object, ctypes.py_object)(address)


def _linked_by_llvm(code: bytes) -> tuple[Any, int]:
    llvm = _llvm()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine, engine.get_function_address(ENTRY)


def _host() -> list[str]:
    """What LLVM says of this processor, from the cache if Linux shows that it is the same kind."""
    identity = _identity()
    digest = hashlib.sha256(f"{identity} {llvmlite.__version__} {sys.version}".encode()).hexdigest()
    if identity and (known := COMPILED.read(f"processors/{digest}")):
        return list(json.loads(known))
    llvm = _llvm()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    host = [llvm.get_process_triple(), llvm.get_host_cpu_name(), features]
    if identity:
        COMPILED.write(f"processors/{digest}", json.dumps(host).encode())
    return host


def _identity() -> list[str]:
    """Empty unless it is sure."""
    try:
        with open("/proc/cpuinfo", errors="replace") as file:
            lines = [line for line in takewhile(str.strip, file) if line.startswith(_IDENTITY)]
    except OSError:
        return []
    return lines if any(line.startswith("flags") for line in lines) else []


def _llvm() -> Any:
    with LOADING:
        import llvmlite.binding

    return llvmlite.binding
