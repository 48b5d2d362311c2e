"""Opens what is inside a file, through any `.gz` and `.zip`, within stated limits."""

import gzip
import io
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from cdcm_pipeline import limits
from cdcm_pipeline.problems import refusal
from cdcm_pipeline.study.folders import is_clutter

# What zlib, gzip and zipfile raise on damage, a password or an unknown method.
DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)
_FREELY_UNPACKED_BYTES = 20 * limits.MEGABYTE


@dataclass(frozen=True)
class Member:
    """One file within an archive. `name` is its path there, or empty for a plain or gzipped file."""

    name: str
    open: Callable[[], IO[bytes]]


class _Allowance:
    """How much one file on disk may unpack to, in all."""

    def __init__(self, packed_bytes: int, file: str) -> None:
        self.file = file
        self.most = min(
            _FREELY_UNPACKED_BYTES + packed_bytes * limits.ARCHIVE_RATIO, limits.HISTORY_FILE_UNPACKED_BYTES
        )
        self.members = 0
        self.declared_bytes = 0

    def check(self, unpacked_bytes: int) -> None:
        if unpacked_bytes > self.most:
            raise refusal(
                f"This unpacks past the limit: {limits.ARCHIVE_RATIO} times its size, and "
                f"{limits.HISTORY_FILE_UNPACKED_BYTES // limits.MEGABYTE:,} MB. "
                "If it is real data, unpack it yourself.",
                self.file,
            )


class _Counted(io.RawIOBase):
    """A stream that counts its bytes against the allowance, since a gzip file does not declare its true size."""

    def __init__(self, packed: IO[bytes], allowance: _Allowance) -> None:
        self._packed, self._stream, self._allowance, self._count = packed, gzip.GzipFile(fileobj=packed), allowance, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._stream.readinto(buffer)
        self._count += size
        self._allowance.check(self._count)
        return size

    def close(self) -> None:
        self._packed.close()
        super().close()


def members_of(path: Path, file: str) -> Iterator[Member]:
    """The files within an archive, or the file itself. Each can be read only until the next is asked for."""
    yield from _unpacked(Member("", lambda: path.open("rb")), _Allowance(path.stat().st_size, file), 0)


@contextmanager
def seekable(member: Member) -> Iterator[IO[bytes]]:
    with member.open() as stream:
        if isinstance(getattr(stream, "raw", None), io.FileIO):
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


def _unpacked(member: Member, allowance: _Allowance, depth: int) -> Iterator[Member]:
    with member.open() as stream:
        start = stream.read(4)
    if not start.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
        yield member
        return
    if start.startswith(b"\x1f\x8b"):
        _refuse_if_too_deep(depth, allowance)
        inner = Member(member.name, lambda: io.BufferedReader(_Counted(member.open(), allowance)))
        yield from _unpacked(inner, allowance, depth + 1)
        return
    with seekable(member) as stream, zipfile.ZipFile(stream) as archive:
        if "xl/workbook.xml" in archive.namelist() or "[Content_Types].xml" in archive.namelist():
            yield member
            return
        _refuse_if_too_deep(depth, allowance)
        entries = [each for each in archive.infolist() if not each.is_dir()]
        allowance.members += len(entries)
        allowance.declared_bytes += sum(each.file_size for each in entries)
        allowance.check(allowance.declared_bytes)
        if allowance.members > limits.ARCHIVE_MEMBERS:
            raise refusal(
                f"This holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files. Split it.", allowance.file
            )
        for entry in entries:
            if not any(map(is_clutter, (part for part in PurePosixPath(entry.filename).parts if part != ".."))):
                name = f"{member.name}/{entry.filename}".lstrip("/")
                yield from _unpacked(Member(name, partial(archive.open, entry)), allowance, depth + 1)


def _refuse_if_too_deep(depth: int, allowance: _Allowance) -> None:
    if depth >= limits.ARCHIVE_DEPTH:
        raise refusal(f"This nests archives past the limit of {limits.ARCHIVE_DEPTH} deep. Unpack it.", allowance.file)
