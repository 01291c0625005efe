"""A kernel's object file made runnable on x86-64 Linux, where all that it lacks is absolute addresses.

LLVM can link any object file, but to load LLVM takes a seventh of a short command. The records and their
constants are those of the ELF specification.
"""

import ctypes
import mmap
import struct
from typing import NamedTuple

_ELF_64, _X86_64 = b"\x7fELF\x02\x01", 62
_HEADER = struct.Struct("<6s12xH20xQ12xH2x")
"""The magic bytes, the machine, and the offset and number of the sections."""
_SECTION, _SYMBOL, _RELOCATION = map(struct.Struct, ("<4xIQ8xQQIIQ8x", "<I2xHQ8x", "<QIIq"))
_PROGBITS, _SYMTAB, _RELA, _UNWIND = 1, 2, 4, 0x70000001
"""Kinds of section. No exception passes through a kernel, so the last is left out."""
_WRITE, _ALLOC = 1, 2
_UNDEFINED, _R_X86_64_64 = 0, 1


class Unlinkable(Exception):
    """The object file, or this system, needs more than ``link`` does."""


class _Section(NamedTuple):
    kind: int
    flags: int
    offset: int
    size: int
    link: int
    """The section of a symbol table's names."""
    target: int
    """The section that relocations apply to."""
    alignment: int

    def data(self, code: bytes) -> bytes:
        return code[self.offset : self.offset + self.size]


def link(code: bytes, entry: str) -> tuple[mmap.mmap, int]:
    """The memory that holds the code, and the address of a function in it."""
    magic, machine, first, count = _HEADER.unpack_from(code)
    if (magic, machine) != (_ELF_64, _X86_64):
        raise Unlinkable("another format or processor")
    sections = [_Section(*_SECTION.unpack_from(code, first + k * _SECTION.size)) for k in range(count)]
    image, places = _laid_out(code, sections)
    memory = mmap.mmap(-1, len(image), mmap.MAP_PRIVATE)
    base = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    symbols = _symbols(code, sections, {index: base + place for index, place in places.items()})
    for section in (s for s in sections if s.kind == _RELA and s.target in places):
        for offset, kind, symbol, addend in _RELOCATION.iter_unpack(section.data(code)):
            if kind != _R_X86_64_64 or (address := symbols[symbol][1]) is None:
                raise Unlinkable(f"a relocation of kind {kind} to {symbols[symbol][0]!r}")
            struct.pack_into("<Q", image, places[section.target] + offset, address + addend)
    memory.write(image)
    size, access = ctypes.c_size_t(len(image)), mmap.PROT_READ | mmap.PROT_EXEC
    if ctypes.CDLL(None).mprotect(ctypes.c_void_p(base), size, access):
        raise Unlinkable("the memory may not be run")
    return memory, next(address for name, address in symbols if name == entry and address)


def _laid_out(code: bytes, sections: list[_Section]) -> tuple[bytearray, dict[int, int]]:
    """The code and its constants, and where each of their sections starts."""
    image, places = bytearray(), {}
    for index, section in enumerate(sections):
        if section.flags & _ALLOC and section.kind != _UNWIND:
            if section.kind != _PROGBITS or section.flags & _WRITE:
                raise Unlinkable("a section that is neither code nor constants")
            image += bytes(-len(image) % max(section.alignment, 1))
            places[index] = len(image)
            image += section.data(code)
    return image, places


def _symbols(code: bytes, sections: list[_Section], starts: dict[int, int]) -> list[tuple[str, int | None]]:
    """Their names and addresses. Those that the file does not define are functions of Python and of libc."""
    table = next(section for section in sections if section.kind == _SYMTAB)
    names, symbols = sections[table.link].data(code), []
    for first, section, offset in _SYMBOL.iter_unpack(table.data(code)):
        name = names[first : names.index(0, first)].decode()
        if section == _UNDEFINED:
            symbols.append((name, ctypes.cast(getattr(ctypes.pythonapi, name, 0), ctypes.c_void_p).value))
        else:
            symbols.append((name, starts[section] + offset if section in starts else None))
    return symbols
