"""Proof that a result was computed in this folder.

Snakemake trusts any file that is newer than its inputs, though git or a person may have put it there.
So each job leaves the digest of what it wrote, and a result that matches no receipt is dated before
a stamp that every rule takes as an input. Its content is not touched.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from pilotrct.files import file_digest, write

_RECEIPTS = Path(".snakemake/receipts")
_STAMP_DATE, _FOREIGN_DATE = 946_771_200, 946_684_800
"""2 and 1 January 2000. Fixed dates do not depend on any clock, or on how the folder was copied."""


def stamp() -> str:
    """An empty folder, since Snakemake would pass over a newer file whose checksum it has on record."""
    folder = Path(".snakemake/stamp")
    folder.mkdir(parents=True, exist_ok=True)
    if folder.stat().st_mtime != _STAMP_DATE:
        os.utime(folder, (_STAMP_DATE, _STAMP_DATE))
    return str(folder)


def leave_receipts(outputs: Iterable[str]) -> None:
    for path in outputs:
        _keep(_RECEIPTS / path, file_digest(Path(path)))


def outdate_foreign(results: Iterable[str]) -> None:
    for path in filter(Path.is_file, map(Path, results)):
        if not _holds(_RECEIPTS / path, file_digest(path)):
            os.utime(path, (_FOREIGN_DATE, _FOREIGN_DATE))


def content_stamp(name: str, digests: Iterable[str]) -> str:
    """A file that is rewritten when these digests change, so that even a rerun by date alone follows content."""
    path = Path(".snakemake/studies", name)
    _keep(path, "\n".join(digests))
    return str(path)


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _keep(path: Path, text: str) -> None:
    if not _holds(path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path, text)
