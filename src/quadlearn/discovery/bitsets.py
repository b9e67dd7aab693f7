"""Sets of rows as 64-bit words, so that a conjunction is an AND and a count of bits."""

import numpy as np

from quadlearn.kernel import kernel

_TILE = 256  # words at a time, which stay in cache however many rows there are


def packed(members: np.ndarray) -> np.ndarray:
    return np.packbits(np.pad(members, (0, -len(members) % 64))).view(np.uint64)


def unpacked(bits: np.ndarray, rows: int) -> np.ndarray:
    return np.unpackbits(bits.view(np.uint8), count=rows).view(bool)


def size(bits: np.ndarray) -> int:
    return int(np.bitwise_count(bits).sum())


@kernel
def overlaps(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """How many rows each set of `left` shares with each of `right`.

    Stretches where a set of `left` is empty cost nothing, so it pays to sort the rows by label.
    """
    counts = np.zeros((len(left), len(right)), dtype=np.int64)
    for start in range(0, left.shape[1], _TILE):
        occupied = [i for i in range(len(left)) if left[i, start : start + _TILE].any()]
        for j in range(len(right)):
            theirs = right[j, start : start + _TILE]
            for i in occupied:
                ours, total = left[i, start : start + _TILE], np.uint64(0)
                for word in range(len(ours)):
                    total += _ones(ours[word] & theirs[word])
                counts[i, j] += np.int64(total)
    return counts


@kernel
def _ones(word: np.uint64) -> np.uint64:
    """LLVM knows this way of counting, and puts the processor's instruction in its place."""
    pairs, nibbles = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
    word -= (word >> np.uint64(1)) & pairs
    word = (word & nibbles) + ((word >> np.uint64(2)) & nibbles)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (word * np.uint64(0x0101010101010101)) >> np.uint64(56)
