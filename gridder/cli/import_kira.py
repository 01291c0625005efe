"""``gridder import kira``: the configuration of Kira or Reduze, and amplitudes, as family files."""

import sys
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gridder.errors import InputError
from gridder.reading.targets import DOCUMENT_ENDINGS, FAMILY_FILE, checked_target
from gridder.systems.files.write import write_document

FORMATS = ("kira", "reduze")
_FOR_SYSTEMS = ("boundary", "at", "toward", "threshold", "i0_direction", "digits")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--family", metavar="NAME", help="kira: write this family alone")
    parser.add_argument(
        "--metric", choices=("minkowski", "euclidean"), type=str.lower, help="kira: the metric of the files"
    )
    parser.add_argument(
        "--amplitude", action="append", default=[], metavar="FILE", help="kira: sums or a list of integrals"
    )
    parser.add_argument(
        "--table",
        action="append",
        default=[],
        metavar="FILE",
        help="kira: their reduction, to be checked",
    )


def run(arguments: Namespace, definitions: Mapping[str, str]) -> None:
    # Loading the reduction would double the start-up time of the imports of systems.
    from gridder.families.importers.kira import KiraRequest, read_kira

    for flag in (flag for flag in _FOR_SYSTEMS if getattr(arguments, flag) not in (None, [])):
        raise InputError(
            f"a family needs no --{flag.replace('_', '-')}; --define NAME=VALUE fixes an invariant"
        )
    if arguments.table and not arguments.amplitude:
        raise InputError("--table reduces an --amplitude, and none is given")
    request = KiraRequest(
        Path(arguments.paths[0]),
        arguments.family,
        [*map(Path, arguments.amplitude)],
        [*map(Path, arguments.table)],
        definitions,
        arguments.metric,
    )
    documents = read_kira(request)
    paths = _targets(Path(arguments.out).expanduser(), [*documents], request.family is not None)
    for path in paths.values():
        checked_target(path, FAMILY_FILE)
    for note in request.notes:
        print(f"gridder: note: {note}", file=sys.stderr)
    for name, document in documents.items():
        write_document(paths[name], document)
        variables = ", ".join(document.get("variables", ())) or "no variable"
        sizes = f"{len(document['propagators'])} propagators, {len(document['integrals'])} output(s)"
        print(f"{name}: {sizes}, in {variables}; written to {paths[name]}")
    if request.amplitudes and len(documents) > 1:
        print(f"\nA run card in {arguments.out} sums them with these lines:\n\n{_card_lines(documents)}")


def _targets(out: Path, names: list[str], is_chosen: bool) -> dict[str, Path]:
    """The file of each family. Several go to a folder, each under its name."""
    if out.is_dir() or not (is_chosen or out.name.lower().endswith(DOCUMENT_ENDINGS)):
        if out.exists() and not out.is_dir():
            raise InputError(f"{out} is not a folder")
        return {name: out / f"{name}.yaml" for name in names}
    if len(names) > 1:
        raise InputError(
            f"there are {len(names)} families, {', '.join(names)}; "
            "choose one with --family, or name a folder with -o"
        )
    return {names[0]: out}


def _card_lines(documents: Mapping[str, Mapping[str, Any]]) -> str:
    terms = defaultdict(list)
    for family, document in documents.items():
        for amplitude in document["integrals"]:
            terms[amplitude].append(f"{family}[{amplitude}]")
    systems = (f"  {family}: {family}.yaml" for family in documents)
    outputs = (f"  {amplitude}: {' + '.join(parts)}" for amplitude, parts in terms.items())
    return "\n".join(["systems:", *systems, "outputs:", *outputs])
