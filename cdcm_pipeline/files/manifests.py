"""Reads and writes `manifest.json`, in a folder of outputs or an issue."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cdcm_pipeline.problems import refusal

MANIFEST = "manifest.json"
FORMAT_VERSION = 1


def manifest_text(manifest: Mapping[str, Any]) -> bytes:
    return (json.dumps(manifest, indent=2) + "\n").encode("ascii")


def read_manifest(folder: Path, remedy: str = "Restore it, or run `cdcm run` again.") -> dict[str, Any]:
    """A folder's manifest. Raises InputError if it is missing, damaged, or from a later release."""
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        version = manifest["format_version"]
        is_whole = isinstance(manifest["outputs"], dict) and manifest["outputs"] and manifest["year"] and version >= 1
    except (OSError, ValueError, KeyError, TypeError):
        is_whole = False
    if not is_whole:
        raise refusal(f"The manifest is missing or damaged. {remedy}", str(path))
    if version > FORMAT_VERSION:
        raise refusal(f"This has format version {version}, from a later release. Upgrade cdcm-pipeline.", str(path))
    return manifest
