"""Digests of code, files and values: what decides whether a result is still fresh."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def product_version() -> str:
    return version("cdcm-pipeline")


def digest(*parts: object) -> str:
    return hashlib.sha256("\x1f".join(map(str, parts)).encode("utf-8", "surrogateescape")).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_digest(path: Path) -> str:
    """One digest of a source file, or of every source file under a folder."""
    files = [path] if path.is_file() else sorted(path.rglob("*"))
    return digest(*(file_digest(file) for file in files if file.is_file() and "__pycache__" not in file.parts))
