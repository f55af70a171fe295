"""The version of this release. pyproject.toml takes it from here."""

__version__ = "2.0.0"
