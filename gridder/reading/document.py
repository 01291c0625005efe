"""YAML and JSON documents as nodes."""

import os

from gridder.reading.node import Node
from gridder.reading.text import read_text
from gridder.reading.yaml_nodes import nodes_of


def load_document(path: str | os.PathLike[str]) -> Node:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, name: str) -> Node:
    return nodes_of(text, name)
