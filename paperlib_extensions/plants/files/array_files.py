"""The variables of a .npz or .mat file. Nothing is unpickled."""

import io
import math
import struct
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import io as matlab

from paperlib.base.reading import PathLike, read_bytes
from paperlib.base.validation import InputError
from paperlib_extensions import limits
from paperlib_io.tables.isolation import read_in_own_process

# Octave's text, binary and zipped formats, and HDF5, which is MATLAB's version 7.3.
_OTHER_FORMATS = (b"# Created by", b"# name:", b"Octave-1-", b"\x1f\x8b", b"\x89HDF", b"MATLAB 7.3")


class Unread(NamedTuple):
    """A variable that is no plain array. ``kind`` is its class, such as "ss"."""

    kind: str


def quoted(name: object) -> str:
    """As text in MATLAB and Octave."""
    return "'" + str(name).replace("'", "''") + "'"


def read_variables(path: PathLike) -> dict[str, Any]:
    """By name: an array, ``Unread``, or for a struct another such mapping."""
    content, file = read_bytes(path, limits.ARRAY_BYTES), Path(path)
    suffix = file.suffix.lower()
    if suffix == ".mat" and content.startswith(_OTHER_FORMATS):
        raise InputError(
            "is in a format of Octave or MATLAB that is not read; use the file that this writes: "
            f"load({quoted(file.name)}); save({quoted(f'{file.stem}_v7.mat')}, '-v7')"
        )
    try:
        if suffix == ".npz":
            return _read_npz(content)
        # One damaged byte can crash SciPy's compiled reader.
        return read_in_own_process(_read_mat, content)
    except InputError:
        raise
    # The readers raise many types on a damaged file, and each means the same to a user.
    except Exception as error:
        how = "np.savez(file, A=A, B=B)" if suffix == ".npz" else "save(file, 'A', 'B', '-v7')"
        raise InputError(f"is not a readable {suffix} file ({error}); write it by {how}") from None


def _read_npz(content: bytes) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.ARRAY_BYTES.check(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            stream = io.BytesIO(archive.read(name))
            is_first_version = np.lib.format.read_magic(stream) == (1, 0)
            shape, _, dtype = (
                np.lib.format.read_array_header_1_0(stream)
                if is_first_version
                else np.lib.format.read_array_header_2_0(stream)
            )
            limits.ARRAY_BYTES.check(math.prod(shape) * max(dtype.itemsize, 1))
            stream.seek(0)
            variables[name.removesuffix(".npy")] = (
                Unread("pickled")
                if dtype.hasobject
                else np.lib.format.read_array(stream, allow_pickle=False)
            )
    return variables


def _unpacked_mat_bytes(content: bytes) -> int:
    """The size of a version 5 to 7 file once inflated, counted only up to the limit."""
    compressed_type, at, total = 15, 128, 0
    order = "<" if content[126:128] == b"IM" else ">"
    while at + 8 <= len(content) and total <= limits.ARRAY_BYTES.most:
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind == compressed_type:
            element = content[at + 8 : at + 8 + size]
            total += len(zlib.decompressobj().decompress(element, int(limits.ARRAY_BYTES.most) + 1))
        # Each variable costs time to list, however small it is.
        at, total = at + 8 + size, total + 1000
    return total


def _read_mat(content: bytes) -> dict[str, Any]:
    stream = io.BytesIO(content)
    major_version, _ = matlab.matlab.matfile_version(stream)
    if major_version != 1:
        return _load(stream)
    limits.ARRAY_BYTES.check(_unpacked_mat_bytes(content))
    # One variable at a time, so that one that cannot be read costs no other. Before version 1.18,
    # SciPy also gives every MATLAB object the same name.
    variables: dict[str, Any] = {}
    for name, part in matlab.matlab.varmats_from_mat(stream):
        try:
            variables |= _load(part)
        # This is what SciPy raises for text with a character such as an emoji.
        except TypeError:
            variables[name] = Unread("text that SciPy cannot read, such as an emoji")
    return variables


def _load(stream: io.BytesIO) -> dict[str, Any]:
    # SciPy cannot list an object, though it can load one.
    with suppress(TypeError):
        declared = [shape for _, shape, kind in matlab.whosmat(stream) if kind != "sparse"]
        limits.ARRAY_BYTES.check(sum(map(math.prod, declared)))
    variables = {}
    for name, value in matlab.loadmat(stream).items():
        if name.startswith("__"):
            continue
        # Before version 1.18, SciPy keeps an object's name in the first field of the object.
        if isinstance(value, matlab.matlab.MatlabOpaque) and "s0" in value.dtype.fields:
            name = _text(value["s0"].item())
        variables[name] = _plain(value)
    return variables


def _text(field: object) -> str:
    return field.decode("latin-1") if isinstance(field, bytes) else str(field)


def _plain(value: Any) -> Any:
    """An array as it is, a struct as a mapping, and anything else as ``Unread``."""
    if isinstance(value, matlab.matlab.MatlabOpaque):
        class_field = "_Class" if "_Class" in value.dtype.fields else "s2"
        return Unread(_text(value[class_field].item()))
    if isinstance(value, matlab.matlab.MatlabObject):
        return Unread(str(value.classname))
    if not getattr(value, "dtype", np.dtype(object)).hasobject:
        return value
    if type(value) is np.ndarray and value.dtype.names and value.size == 1:
        return {name: _plain(value[name].item()) for name in value.dtype.names}
    return Unread("container")
