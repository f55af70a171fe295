"""Turn a file, as people save it, into plain text, keys and numbers. Nothing is executed."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import yaml
from bs4 import UnicodeDammit

from paperlib.base import limits
from paperlib.base.locations import user_path
from paperlib.base.validation import InputError, shown

PathLike = str | os.PathLike[str]


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file or a row, if there is one, in front of any complaint raised inside."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise InputError(f"{place}: {error}") from None


def read_bytes(path: PathLike, limit: limits.Limit) -> bytes:
    try:
        file = user_path(path)
        limit.check(file.stat().st_size)
        with file.open("rb") as stream:
            # A pipe or a device reports no size, so the read is bounded as well.
            content = stream.read(int(limit.most) + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    except TypeError:
        raise InputError("is not a usable file path") from None
    limit.check(len(content))
    return content


def decode(content: bytes) -> str:
    """Text with Unix line ends."""
    # Keys and numbers are ASCII in every Windows code page, so any of them will do for those.
    encodings = [json.detect_encoding(content), "cp1252", "latin-1"]
    text = UnicodeDammit(content, encodings).unicode_markup or ""
    # DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError("is not a text file; save it as UTF-8 text")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")


def plain_key(text: str) -> str:
    """A key or column name without its letter case and stray spaces."""
    # This also turns the wide brackets and letters of East Asian keyboards into plain ones.
    text = unicodedata.normalize("NFKC", text)
    visible = text.replace("\u200b", "").replace("\ufeff", "")
    return re.sub(r"[\s_-]+", "_", visible.strip().casefold())


def read_mapping(path: PathLike) -> dict[str, object]:
    """The keys of a YAML or JSON file. Every scalar stays a string.

    YAML's own typing would read 1e-4 as text, 010 as 8 and 1:30 as 90.
    """
    # JSON and people both use tabs where YAML forbids them.
    text = decode(read_bytes(path, limits.YAML_BYTES)).replace("\t", "  ")
    # A matrix that was pasted from MATLAB ends in a semicolon.
    text = re.sub(r"(?m)^(\w+ *: *\[[^][]*\]);", r"\1", text)
    try:
        _refuse_active_content(text)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or "it holds control characters"
        raise InputError(f"{where}not valid YAML or JSON ({problem}); write 'key: value'") from None
    if root is None or root.value == "":
        return {}
    if not isinstance(root, yaml.MappingNode):
        raise InputError("must hold one 'key: value' a line, with a space after the colon")
    return _mapping(root)


def _refuse_active_content(text: str) -> None:
    depth = 0
    for count, event in enumerate(yaml.parse(text, Loader=yaml.BaseLoader)):
        if isinstance(event, yaml.AliasEvent) or getattr(event, "tag", None):
            line = getattr(event.start_mark, "line", 0) + 1
            raise InputError(
                f"line {line}: YAML tags and aliases are not read; write the plain value"
            )
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        limits.YAML_DEPTH.check(depth)
        limits.YAML_VALUES.check(count)


def _mapping(node: yaml.MappingNode) -> dict[str, object]:
    entries: dict[str, object] = {}
    for key_node, value_node in node.value:
        key = plain_key(str(_value(key_node)))
        if key in entries:
            line = key_node.start_mark.line + 1
            raise InputError(f"line {line}: duplicate key {shown(key)}; keep only one")
        entries[key] = _value(value_node)
    return entries


def _value(node: yaml.Node) -> object:
    if isinstance(node, yaml.MappingNode):
        return _mapping(node)
    if isinstance(node, yaml.SequenceNode):
        return [_value(item) for item in node.value]
    # JSON writes a rare character as two escapes, which YAML leaves apart.
    return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
