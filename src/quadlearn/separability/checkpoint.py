"""How far a search has come, on disk, so that an interrupt loses none of it."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from quadlearn.progress import note
from quadlearn.separability.shortlist import COLUMNS
from quadlearn.settings import digest
from quadlearn.workspace import atomic_write, home

FORMAT_VERSION = 1
_SEAL_BYTES = hashlib.sha256().digest_size


class Progress(NamedTuple):
    """`triples` is the shortlist of those that begin with one of the first `done` indices."""

    done: int = 0
    triples: np.ndarray = np.empty((len(COLUMNS), 0), dtype=np.int32)


@dataclass(frozen=True)
class Checkpoint:
    """The file holds a checksum, then the numbers of a `Progress` as little-endian int32."""

    path: Path

    @classmethod
    def of(cls, D: pd.Series, labels: pd.Series, settings: dict[str, object]) -> "Checkpoint":
        codes = labels if labels.dtype.kind == "i" else labels.factorize(sort=True)[0]
        data = hashlib.sha256(np.column_stack([D, codes]).astype(np.int64).tobytes()).hexdigest()
        key = digest([FORMAT_VERSION, data, settings])
        return cls(home() / "data" / "cache" / "bubble" / f"{key}.checkpoint")

    def load(self) -> Progress:
        try:
            content = self.path.read_bytes()
        except FileNotFoundError:
            return Progress()
        seal, payload = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        if seal != self._seal(payload):
            note(f"{self.path} is truncated or altered. Searching from the start.")
            self.discard()
            return Progress()
        numbers = np.frombuffer(payload, dtype="<i4")
        return Progress(int(numbers[0]), numbers[1:].reshape(len(COLUMNS), -1))

    def save(self, progress: Progress) -> None:
        payload = np.append(progress.done, progress.triples).astype("<i4").tobytes()
        with atomic_write(self.path) as scratch:
            scratch.write_bytes(self._seal(payload) + payload)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)

    def _seal(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.path.name.encode() + payload).digest()
