"""Find the plant among the variables of a workspace, and ask where there is more than one.

A *candidate* is a pair such as A and B, or Ad and Bd, at the top of the workspace or in a struct.
We take the one candidate that is left after the user's time base has been considered. Where that
is not possible, the message gives the line to type that writes a file with just the plant.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from paperlib.base.reading import plain_key
from paperlib.base.validation import InputError, shown
from paperlib.base.wording import listed
from paperlib_extensions import limits
from paperlib_extensions.plants.files.array_files import Unread, quoted

TEXTS = ("name", "source")
OPTIONS = (
    *("sample_time", "discrete", "target", "noise_covariance", "state_weight", "input_weight"),
    *TEXTS,
)
TIME_BASE_CURES = (
    "if A and B are continuous-time, give the length of a slot as sample_time, and if they are "
    "discrete-time, set discrete to true. Both are keys of a plant's file and arguments in Python. "
    "A command takes --sample-time S or --discrete, and make takes SAMPLE_TIME=s or DISCRETE=1"
)
_SYSTEM_CLASSES = ("ss", "tf", "zpk")
# The output matrices play no part in Eq. (1).
_OUTPUT_MATRICES = ("C", "D", "c", "d")


class _Scope(NamedTuple):
    """The top of the workspace, or one struct in it."""

    prefix: str
    """What stands before a variable's name, such as "model."."""
    variables: dict[str, Any]

    def find(self, key: str) -> str | None:
        """The variable of that name in any letter case, if there is one.

        Beside a matrix B, a constant b of another shape is passed over.
        """
        names = [name for name in self.variables if plain_key(name) == key.lower()]
        if not names:
            return None
        best, *others = sorted(names, key=lambda name: name != key)
        for other in others:
            if best != key or np.shape(self.variables[best]) == np.shape(self.variables[other]):
                raise InputError(f"duplicate key: {best} and {other} may both be {key}; keep one")
        return best

    def array(self, name: str) -> Any:
        value = self.variables[name]
        if isinstance(value, Unread | dict):
            kind = value.kind if isinstance(value, Unread) else "struct"
            raise InputError(f"{shown(name)} is not a plain matrix ({kind}); save it as one")
        if sparse.issparse(value):
            limits.PLANT_ORDER.check(max(value.shape))
            return value.toarray()
        return value

    def is_text(self, name: str) -> bool:
        value = self.variables[name]
        return isinstance(value, np.ndarray) and value.dtype.kind == "U"


class _Candidate(NamedTuple):
    scope: _Scope
    a: str
    b: str
    is_discrete: bool
    """Whether the names, such as Ad, say that the matrices are already sampled."""

    @property
    def names(self) -> list[str]:
        return [self.scope.prefix + self.a, self.scope.prefix + self.b]

    def matrices(self) -> tuple[Any, Any]:
        return self.scope.array(self.a), self.scope.array(self.b)

    def is_copy_of(self, other: "_Candidate") -> bool:
        if self.is_discrete != other.is_discrete:
            return False
        return all(map(np.array_equal, self.matrices(), other.matrices()))


def fields_from(
    variables: dict[str, Any], file: Path, continuous: bool, discrete: bool
) -> dict[str, Any]:
    """The arguments of ``Plant``. The two flags say what the user has said of the time base."""
    scopes = list(_scopes(variables))
    plant = _the_plant(scopes, file, continuous, discrete)
    # Whatever goes with the plant stands beside it, or else at the top.
    beside = [plant.scope, scopes[0]]
    A, B = plant.matrices()
    # MATLAB has no vectors, so a B that was typed flat comes as a matrix with one row.
    if len(np.atleast_1d(B)) == 1 and A.size > 1:
        B = np.squeeze(B)
    options, option_names = _options(beside)
    fields = {"A": A, "B": B} | options

    if plant.is_discrete:
        if continuous:
            raise InputError(
                f"{' and '.join(plant.names)} are already sampled; give no sample time"
            )
        fields.pop("sample_time", None)
        fields["discrete"] = True
    _refuse_descriptor(plant, file)
    _warn_of_what_was_taken(file, plant, plant.names + option_names, scopes)
    return fields


def _scopes(variables: dict[str, Any], prefix: str = "") -> Iterator[_Scope]:
    """The top of the workspace first, and then every struct in it."""
    yield _Scope(prefix, variables)
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _scopes(value, f"{prefix}{name}.")


def _candidates(scopes: list[_Scope]) -> list[_Candidate]:
    found: list[_Candidate] = []
    for scope in scopes:
        for ending in ("", "d", "_d"):
            a = scope.find(f"A{ending}")
            b = scope.find(f"B{ending}") if a else None
            if a and b:
                candidate = _Candidate(scope, a, b, is_discrete=ending != "")
                if not any(candidate.is_copy_of(earlier) for earlier in found):
                    found.append(candidate)
    return found


def _the_plant(scopes: list[_Scope], file: Path, continuous: bool, discrete: bool) -> _Candidate:
    found = _candidates(scopes)
    if not found:
        raise InputError(_why_nothing_was_found(scopes, file))
    if continuous or discrete:
        # If no name agrees with the user's time base, then a plain A and B may still be meant.
        found = [each for each in found if each.is_discrete == discrete] or found
    first, *others = found
    if not others:
        return first
    if any(each.is_discrete != first.is_discrete for each in others):
        cure = "choose with --sample-time S or --discrete (in Python, sample_time or discrete)"
    else:
        cure = "for the first, " + _line_to_type(file, "A = {}; B = {}".format(*first.names))
    pairs = "; ".join(", ".join(each.names) for each in found)
    raise InputError(f"has more than one plant ({pairs}); {cure}")


def _options(scopes: list[_Scope]) -> tuple[dict[str, Any], list[str]]:
    """The optional arguments of ``Plant``, from the first scope that has each, and their names."""
    options, names = {}, []
    for key in OPTIONS:
        for scope in scopes:
            name = scope.find(key)
            # A workspace may have a name or a source that is no text, and so none of ours.
            if name is None or (key in TEXTS and not scope.is_text(name)):
                continue
            value = scope.array(name)
            if value.size == 1:
                options[key] = value.item()
            elif key in TEXTS:
                options[key] = "\n".join(line.rstrip() for line in value.ravel())
            else:
                options[key] = np.squeeze(value)
            names.append(scope.prefix + name)
            break
    return options, names


def _line_to_type(file: Path, assignment: str, load: bool = True) -> str:
    """How to get a file with only the A and B that ``assignment`` sets."""
    if file.suffix.lower() == ".npz":
        return f"save only the plant: np.savez({f'{file.stem}_AB.npz'!r}, A=A, B=B)"
    steps = [assignment, f"save({quoted(f'{file.stem}_AB.mat')}, 'A', 'B', '-v7')"]
    if load:
        steps.insert(0, f"load({quoted(file.name)})")
    return f"use the file that this writes: {'; '.join(steps)}"


def _everything(scopes: list[_Scope]) -> dict[str, Any]:
    return {s.prefix + name: value for s in scopes for name, value in s.variables.items()}


def _why_nothing_was_found(scopes: list[_Scope], file: Path) -> str:
    everything = _everything(scopes)
    for name, value in everything.items():
        if isinstance(value, Unread) and value.kind in _SYSTEM_CLASSES:
            # No load here: Octave cannot read back such an object from this format.
            line = _line_to_type(file, f"[A,B] = ssdata({name})", load=False)
            return (
                f"{name} is an object of class {value.kind}, which is not read. With it in "
                "MATLAB's or Octave's workspace, and adding --sample-time if it is "
                f"continuous-time, {line}"
            )
    for name, value in everything.items():
        if isinstance(value, Unread) and "emoji" in value.kind and not scopes[0].find("A"):
            return f"no plant was found, and {name} holds {value.kind}; remove it, and save again"
    missing = "B" if scopes[0].find("A") else "A"
    present = listed(list(everything)) or "no variables"
    return f"the matrix {missing} is missing among {present}; name it so"


def _refuse_descriptor(plant: _Candidate, file: Path) -> None:
    """In E x' = A x + B u, an E that is not the identity makes A and B another plant."""
    scope = plant.scope
    A = np.atleast_2d(scope.array(plant.a))
    shapes_like_A = [A.shape, ()] if A.size == 1 else [A.shape]
    for name, value in scope.variables.items():
        if plain_key(name) not in ("e", "ed", "e_d") or np.shape(value) not in shapes_like_A:
            continue
        if not np.array_equal(np.atleast_2d(scope.array(name)), np.eye(len(A))):
            (a, b), e = plant.names, scope.prefix + name
            line = _line_to_type(file, f"A = {e} \\ {a}; B = {e} \\ {b}")
            raise InputError(
                f"{e} may be a descriptor matrix, which would change the plant. If it is not, "
                f"remove it. If it is, and is invertible, {line}"
            )


def _warn_of_what_was_taken(
    file: Path, plant: _Candidate, taken: list[str], scopes: list[_Scope]
) -> None:
    """There is no warning if the file held a plain A and B, and nothing else that could matter."""
    ignored = [
        name
        for name, value in _everything(scopes).items()
        # A struct counts through its fields.
        if name not in (*taken, *_OUTPUT_MATRICES) and not isinstance(value, dict)
    ]
    if not (ignored or plant.scope.prefix or plant.is_discrete):
        return
    message = f"{file.name}: took {', '.join(taken)}"
    if plant.is_discrete:
        message += ", as discrete-time"
    if ignored:
        message += f"; ignored {listed(ignored)}"
    # A workspace's Q and R may just as well be the noise covariances of a Kalman filter.
    if any(name.rpartition(".")[2] in ("Q", "R") for name in ignored):
        message += (
            ". To use Q and R as the weights of the loss-aware law, save them as state_weight and "
            "input_weight"
        )
    warnings.warn(message, stacklevel=5)
