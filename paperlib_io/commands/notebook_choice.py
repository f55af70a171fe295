"""The notebooks that a user means by a name. A name means the same in every command."""

from collections.abc import Sequence
from pathlib import PurePath

from paperlib.base.validation import require_known

# Fig. 4 has two notebooks.
_PANELS = {
    "figure4": ["figure4ab", "figure4c"],
    "figure4a": ["figure4ab"],
    "figure4b": ["figure4ab"],
}


def notebooks_named(typed: Sequence[str], known: Sequence[str]) -> list[str]:
    """Those of ``known`` that were typed, with or without folder and suffix. All if none was."""
    stems = [PurePath(name).name.removesuffix(".ipynb") for name in typed]
    stems = [each for stem in stems for each in _PANELS.get(stem, [stem])]
    require_known("notebook", stems, [PurePath(name).name for name in known])
    return [name for name in known if not typed or PurePath(name).name in stems]
