"""The file to which a batch appends each row as it finishes, and from which it resumes."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from hypframe.base.errors import InputError

_HEADER = {"format": "hypframe-journal", "version": 1}


class Journal:
    """JSON Lines: a header, then {"key": ..., "status": ..., "value": ...} for each finished run."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._rows: dict[str, dict[str, Any]] = {}
        try:
            data = self.path.read_bytes() if self.path.exists() else b""
            if data:
                self._read(data.splitlines())
            # An interruption may have cut the last line short; it is closed off and run again.
            self._append(json.dumps(_HEADER) + "\n" if not data else "" if data.endswith(b"\n") else "\n")
        except OSError as error:
            raise InputError(f"cannot use the journal {self.path}: {error.strerror}") from None

    def find(self, *keys: str | None) -> dict[str, Any] | None:
        """The row of the first of these keys that has one."""
        return next((self._rows[key] for key in keys if key in self._rows), None)

    def add(self, key: str, status: str, value: object) -> None:
        self._append(json.dumps({"key": key, "status": status, "value": value}) + "\n")

    def _read(self, lines: list[bytes]) -> None:
        header, *rows = map(_parsed, lines)
        if header.get("format") != _HEADER["format"]:
            raise InputError(f"{self.path} exists and is no hypframe journal; it was left as it is")
        if header.get("version") != _HEADER["version"]:
            raise InputError(
                f"{self.path} has the format version {header.get('version')}, which this hypframe cannot read"
            )
        whole = [row for row in rows if row.keys() >= {"key", "status", "value"}]
        # A crash may be a lost worker or a cancellation, which says nothing about the problem.
        self._rows = {row["key"]: row for row in whole if row["status"] in ("ok", "error", "timeout")}

    def _append(self, text: str) -> None:
        with self.path.open("a", encoding="utf-8") as file:
            file.write(text)


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
