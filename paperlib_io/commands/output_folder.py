"""The one rule for outputs.

A command replaces a file only if it wrote that file and nobody has changed it since, and it never
replaces one of its own inputs. A hidden file in the folder has the checksum of all that it wrote.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from paperlib.base.validation import InputError
from paperlib.base.wording import listed
from paperlib_io.publishing import is_unchanged, publish


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class OutputFolder:
    """Every file is given by its path from the folder. Hold the folder's lock while you write."""

    def __init__(self, path: Path, command: str, inputs: Iterable[Path | None] = ()) -> None:
        self.path, self._list = path, path / f".paperlib-{command}.json"
        self._inputs = [file for file in inputs if file]

    def written(self) -> dict[Path, str]:
        """The checksum of each file as the command left it."""
        try:
            listing = dict(json.loads(self._list.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}
        files = {Path(name): digest for name, digest in listing.items()}
        return {file: files[file] for file in files if not file.anchor and ".." not in file.parts}

    def is_as_written(self, file: Path) -> bool:
        path = self.path / file
        return path.is_file() and checksum(path.read_bytes()) == self.written().get(file)

    def require_replaceable(self, files: Iterable[Path]) -> None:
        present = [file for file in sorted(set(files)) if (self.path / file).exists()]
        for path in (self.path / file for file in present):
            if any(map(path.samefile, self._inputs)):
                raise InputError(
                    f"this would replace its own input {path}; choose another folder with --out"
                )
        if foreign := [str(self.path / file) for file in present if not self.is_as_written(file)]:
            raise InputError(
                f"this would replace {listed(foreign)}, which this command did not write or which "
                "you have changed since; move or delete that, or choose another folder with --out"
            )

    def changes(self, files: Mapping[Path, bytes]) -> list[Path]:
        return [file for file, new in files.items() if not is_unchanged(self.path / file, new)]

    def publish(
        self, files: Mapping[Path, bytes], keep_others: bool = False, exempt: Collection[Path] = ()
    ) -> None:
        """Write all files or none, and delete the other results of earlier runs.

        The ``exempt`` files are replaced whoever wrote them.
        """
        written, changed = self.written(), self.changes(files)
        outdated = set() if keep_others else written.keys() - files.keys()
        self.require_replaceable({*changed, *outdated} - set(exempt))
        for file, new in files.items():
            # A file that differs only by round-off stays as it is.
            written[file] = checksum(new if file in changed else (self.path / file).read_bytes())
        listing = {file.as_posix(): written[file] for file in sorted(written.keys() - outdated)}
        contents = {self.path / file: files[file] for file in changed}
        publish(contents | {self._list: json.dumps(listing, indent=1).encode()})
        for file in outdated:
            (self.path / file).unlink(missing_ok=True)
