"""Where and when `download` got each file. The record lies in the files' folder."""

import json
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import NamedTuple

RECORD = ".ntd-impact-downloads.json"  # a run passes over names that begin with a dot, and so does data/*


class Download(NamedTuple):
    file: str
    address: str
    date: date
    sha256: str


def recorded(folder: Path) -> list[Download]:
    """Nothing if the record is missing or damaged: every file then counts as the user's own."""
    try:
        entries = json.loads((folder / RECORD).read_bytes())["downloads"]
        return [
            Download(e["file"], e["address"], date.fromisoformat(e["date"]), e["sha256"]) for e in entries
        ]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return []


def record(downloads: Iterable[Download]) -> bytes:
    entries = [download._asdict() | {"date": download.date.isoformat()} for download in downloads]
    return json.dumps({"downloads": entries}, indent=2).encode() + b"\n"


def downloaded_on(path: Path, sha256: str) -> date | None:
    """None unless the file is as it was downloaded. It may have been renamed."""
    return max((entry.date for entry in recorded(path.parent) if entry.sha256 == sha256), default=None)
