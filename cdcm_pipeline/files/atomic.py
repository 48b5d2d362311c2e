"""Replaces a file or a folder all at once, so that a reader sees the old or the new, never a mixture."""

import ctypes
import os
import shutil
import stat
import sys
import uuid
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

_AT_CURRENT_FOLDER = -100
_RENAME_EXCHANGE = 2


def remove_folder(folder: Path) -> None:
    if not folder.exists():
        return
    if sys.platform == "win32":  # Windows will not delete a read-only file.
        for path in folder.rglob("*"):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode | stat.S_IWRITE)
    shutil.rmtree(folder)


def copy_durably(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with source.open("rb") as original, target.open("wb") as copy:
        shutil.copyfileobj(original, copy)
        copy.flush()
        os.fsync(copy.fileno())


def write_durably(target: Path, content: bytes) -> None:
    with target.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_file(target: Path, parts: Iterable[bytes]) -> None:
    """Write one file whole, or leave the old one as it was."""
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        write_durably(draft, b"".join(parts))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def carry_over(old: Path, new: Path, replaced: Collection[str]) -> None:
    """Put into `new` the files of `old` that the run does not own: issued tariffs, and any that a user left there."""
    for path in sorted(old.rglob("*")):
        name = path.relative_to(old)
        if (path.is_symlink() or path.is_file()) and name.as_posix() not in replaced:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            _link_or_copy(path, new / name)


def _link_or_copy(source: Path, target: Path) -> None:
    # On Windows the old link must be made writable to be deleted, and that would unlock the new link too.
    if sys.platform != "win32":
        with suppress(OSError, NotImplementedError):
            os.link(source, target, follow_symlinks=False)
            return
    shutil.copy2(source, target, follow_symlinks=False)


def swap_in(new: Path, target: Path, previous: Path) -> None:
    """Put `new` in `target`'s place. `previous` is where the old folder waits if two renames are needed."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if not target.exists():
        new.rename(target)
    elif _exchange(new, target):
        remove_folder(new)
    else:
        target.rename(previous)
        try:
            new.rename(target)
        finally:
            recover(target, previous)


def recover(target: Path, previous: Path) -> None:
    """Finish or undo a swap that stopped between its two renames."""
    if previous.exists() and not target.exists():
        previous.rename(target)
    remove_folder(previous)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system and the file system can."""
    if sys.platform not in ("linux", "darwin"):
        return False
    system = ctypes.CDLL(None)
    names = os.fsencode(first), os.fsencode(second)
    if hasattr(system, "renameat2"):
        return not system.renameat2(_AT_CURRENT_FOLDER, names[0], _AT_CURRENT_FOLDER, names[1], _RENAME_EXCHANGE)
    return hasattr(system, "renamex_np") and not system.renamex_np(*names, _RENAME_EXCHANGE)
