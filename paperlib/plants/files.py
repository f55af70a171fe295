"""Read the arguments of ``Plant`` from YAML, JSON, .npz or .mat. Nothing is unpickled."""

import io
import math
import struct
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io as matlab
from scipy import sparse

from paperlib.base import limits
from paperlib.base.reading import PathLike, parse_number, plain_key, read_bytes, read_mapping
from paperlib.base.validation import InputError, require_known, shown

_TEXTS = ("name", "source")
_KEYS = ("a", "b", "sample_time", "target", "noise_covariance", *_TEXTS)
# The output matrices of a state-space model play no part in Eq. (1).
_IGNORED = ("c", "d")


def read_plant_fields(path: PathLike) -> dict[str, Any]:
    suffix = Path(path).suffix.lower()
    if suffix in (".npz", ".mat"):
        fields = _from_arrays(read_bytes(path, limits.ARRAY_BYTES), suffix)
    else:
        # A program that writes these files leaves null for what it does not have.
        entries = {k: v for k, v in read_mapping(path).items() if v not in ("null", "~")}
        _check_names(entries)
        fields = {
            key: value if key in _TEXTS else _numbers(_argument(key), value)
            for key, value in entries.items()
            if key not in _IGNORED
        }
    for key in _TEXTS:
        if not isinstance(fields.get(key, ""), str):
            raise InputError(f"{key} must be text; put it in quotes")
    return {"name": Path(path).stem} | {_argument(key): value for key, value in fields.items()}


def _argument(key: str) -> str:
    return key.upper() if len(key) == 1 else key


def _check_names(names: Iterable[str]) -> None:
    keys = [plain_key(name) for name in names]
    for key in keys:
        if key in ("ts", "dt"):
            raise InputError(
                f"{shown(key)} is ambiguous; remove it if A and B are discrete-time, "
                "or call it sample_time if they are continuous-time"
            )
        require_known("key", [] if key in _IGNORED else [key], _KEYS)
        if keys.count(key) > 1:
            raise InputError(f"duplicate key {shown(key)}; keep only one")
    for key in ("a", "b"):
        if key not in keys:
            raise InputError(f"the matrix {key.upper()} is missing; add it")


def _numbers(name: str, value: object) -> object:
    if isinstance(value, list):
        return [_numbers(f"{name}[{at}]", item) for at, item in enumerate(value, start=1)]
    return parse_number(name, value)


def _from_arrays(content: bytes, suffix: str) -> dict[str, Any]:
    try:
        arrays = _read_npz(content) if suffix == ".npz" else _read_mat(content)
    except InputError:
        raise
    except NotImplementedError:
        raise InputError(
            "this version of the format is not read; in MATLAB, save with -v7"
        ) from None
    # The readers raise many types on a damaged file, and each means the same to a user.
    except Exception as error:
        raise InputError(f"is not a readable {suffix} file ({error}); save it again") from None
    fields: dict[str, Any] = {plain_key(name): array for name, array in arrays.items()}
    # MATLAB has no vectors or scalars: they come as matrices with one row or column.
    for key, array in fields.items():
        if key not in ("a", "b") or (
            key == "b" and len(np.atleast_1d(array)) == 1 < fields["a"].size
        ):
            fields[key] = array.item() if array.size == 1 else np.squeeze(array)
        if key in _TEXTS and array.size == 0:
            fields[key] = ""
    return {key: value for key, value in fields.items() if key not in _IGNORED}


def _read_npz(content: bytes) -> dict[str, np.ndarray]:
    arrays = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.ARRAY_BYTES.check(sum(member.file_size for member in archive.infolist()))
        _check_names(name.removesuffix(".npy") for name in archive.namelist())
        for name in archive.namelist():
            stream = io.BytesIO(archive.read(name))
            is_first_version = np.lib.format.read_magic(stream) == (1, 0)
            shape, _, dtype = (
                np.lib.format.read_array_header_1_0(stream)
                if is_first_version
                else np.lib.format.read_array_header_2_0(stream)
            )
            if dtype.hasobject:
                raise InputError(
                    f"{shown(name)} is pickled, which is never read; save plain arrays"
                )
            limits.ARRAY_BYTES.check(math.prod(shape) * max(dtype.itemsize, 1))
            stream.seek(0)
            arrays[name.removesuffix(".npy")] = np.lib.format.read_array(stream, allow_pickle=False)
    return arrays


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


def _read_mat(content: bytes) -> dict[str, np.ndarray]:
    if matlab.matlab.matfile_version(io.BytesIO(content))[0] == 1:
        limits.ARRAY_BYTES.check(_unpacked_mat_bytes(content))
    variables = matlab.whosmat(io.BytesIO(content))
    for name, shape, kind in variables:
        if kind in ("cell", "struct", "object", "function", "opaque", "unknown"):
            raise InputError(f"{shown(name)} is a MATLAB {kind}; save A and B as plain matrices")
        limits.ARRAY_BYTES.check(8 * math.prod(shape))
    _check_names(name for name, _, _ in variables)
    loaded = matlab.loadmat(io.BytesIO(content))
    arrays = {name: loaded[name] for name, _, _ in variables}
    return {name: a.toarray() if sparse.issparse(a) else a for name, a in arrays.items()}
