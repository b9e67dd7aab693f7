"""Which bubbles a class occupies, for all triples that share their first column.

An event is a column with one of its values, such as a_6 = 2, and a bubble is three events. Fix the
first. For each second event, OR together the rows of the fields that have both: one pass finds
every third event, 64 to a word.

1. If few fields have both events, all of them are taken, and the pair is settled.
2. If many do, a sample is taken, which finds nearly every common third event. A rare third event
   is settled by its own turn as the second, so the table is mirrored.
3. What is left are bubbles with two unsettled pairs that no sample hit. Each is looked up among
   all fields, by intersecting three bit sets.

So a bubble is marked only when a field was seen in it, and left empty only when every field that
could lie in it was examined. The sample and the order of the fields decide the time, never the
answer. Loops over words use unsigned bounds, which spares numba a test for negative indices that
would keep them out of vector lanes.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64
from numba.extending import intrinsic

from quadlearn.arithmetic.kernel import kernel

_BATCH = 8  # rows that are ORed in one pass
_DENSE = 12  # to visit more words than this one by one is slower than to sweep all 64
_LOW_BIT_OF_EACH_BYTE = 0x0101010101010101


class Incidence(NamedTuple):
    """The fields of one class against the events, as rows of bits in int64 words."""

    events_of: np.ndarray  # [field] -> its events
    fields_of: np.ndarray  # [event] -> its fields, in whole groups of 64 words
    words_of: np.ndarray  # [event] -> the words of fields_of[event] that are not zero
    partners_of: np.ndarray  # [event] -> the events that it shares a field with


class Effort(NamedTuple):
    """A pair of events with at most `settle` fields is settled; of more, `sample` are taken."""

    settle: int
    sample: int


@intrinsic
def _count_bits(_context: Any, _word: Any) -> Any:
    return int64(int64), lambda _context, builder, _signature, words: builder.ctpop(words[0])


@kernel
def _lowest_bit(word: int) -> int:
    return _count_bits(~word & (word - 1))


@kernel
def _share_a_field(fields_of: np.ndarray, words_of: np.ndarray, a: int, b: int, c: int) -> bool:
    for group in range(words_of.shape[1]):
        words = words_of[a, group] & words_of[b, group] & words_of[c, group]
        shared = 0
        if _count_bits(words) > _DENSE:
            for word in range(uint64(64 * group), uint64(64 * group + 64)):
                shared |= fields_of[a, word] & fields_of[b, word] & fields_of[c, word]
        else:
            while words and not shared:
                word = uint64(64 * group + _lowest_bit(words))
                shared |= fields_of[a, word] & fields_of[b, word] & fields_of[c, word]
                words &= words - 1
        if shared:
            return True
    return False


@kernel
def find_partners(fields_of: np.ndarray, words_of: np.ndarray) -> np.ndarray:
    events = len(fields_of)
    partners_of = np.zeros((events, (events + 63) // 64), dtype=np.int64)
    for a in range(events):
        for b in range(a):
            if _share_a_field(fields_of, words_of, a, b, b):
                partners_of[a, b >> 6] |= 1 << (b & 63)
                partners_of[b, a >> 6] |= 1 << (a & 63)
    return partners_of


@kernel
def mark_bubbles(
    incidence: Incidence, effort: Effort, first: int, start: int, marks: np.ndarray
) -> None:
    """For all events start <= second < third, set the bit `third` of the row `second` of `marks`
    if a field has all three. `marks` comes zeroed, and begins at the word that holds `start`."""
    events_of, fields_of, words_of, partners_of = incidence
    skipped, width = start >> 6, marks.shape[1]
    unsettled, first_unsettled = np.zeros(width, dtype=np.int64), width
    shared = np.empty((fields_of.shape[1], 2), dtype=np.int64)
    chosen = np.empty(effort.settle + effort.sample + len(shared) + _BATCH, dtype=np.int64)
    for second in range(start, len(fields_of)):
        if partners_of[first, second >> 6] >> (second & 63) & 1:
            row = second - 64 * skipped
            count, settled = _choose(fields_of, words_of, first, second, effort, shared, chosen)
            if not settled:
                unsettled[row >> 6] |= 1 << (row & 63)
                first_unsettled = min(first_unsettled, row >> 6)
            begin = min(first_unsettled, row >> 6)
            _unite(events_of, chosen, count, skipped, begin, marks[row])
    _mirror(marks, first_unsettled)
    _look_up_the_rest(incidence, first, skipped, unsettled, marks)


@kernel
def _choose(
    fields_of: np.ndarray,
    words_of: np.ndarray,
    a: int,
    b: int,
    effort: Effort,
    shared: np.ndarray,
    chosen: np.ndarray,
) -> tuple[int, bool]:
    """Put fields that have both events into `chosen`. Returns how many, and if they are all."""
    filled = fields = 0
    for group in range(words_of.shape[1]):
        words = words_of[a, group] & words_of[b, group]
        while words:
            word = 64 * group + _lowest_bit(words)
            both = fields_of[a, word] & fields_of[b, word]
            shared[filled, 0], shared[filled, 1] = word, both
            filled += both != 0
            fields += _count_bits(both)
            words &= words - 1
        if fields > effort.settle and filled >= effort.sample:
            break
    settled = fields <= effort.settle
    # Neighbours ramify alike, so a sample is spread over the words.
    from_each = 64 if settled else (effort.sample + filled - 1) // filled
    count = 0
    for position in range(filled if settled else min(filled, effort.sample)):
        word, both = shared[position, 0], shared[position, 1]
        for _ in range(min(from_each, _count_bits(both))):
            chosen[count] = 64 * word + _lowest_bit(both)
            count += 1
            both &= both - 1
    return count, settled


@kernel
def _unite(
    rows: np.ndarray, chosen: np.ndarray, count: int, skipped: int, begin: int, union: np.ndarray
) -> None:
    chosen[count : count + _BATCH] = chosen[0]
    for batch in range(0, count, _BATCH):
        a, b, c, d = chosen[batch], chosen[batch + 1], chosen[batch + 2], chosen[batch + 3]
        e, f, g, h = chosen[batch + 4], chosen[batch + 5], chosen[batch + 6], chosen[batch + 7]
        for word in range(uint64(begin), uint64(len(union))):
            at = word + uint64(skipped)
            union[word] |= (rows[a, at] | rows[b, at] | rows[c, at] | rows[d, at]) | (
                rows[e, at] | rows[f, at] | rows[g, at] | rows[h, at]
            )


@kernel
def _mirror(marks: np.ndarray, begin: int) -> None:
    """OR the lower triangle into the upper one, from the word `begin` on, in tiles of 64 x 64."""
    tile = np.empty(64, dtype=np.int64)
    for down in range(begin, marks.shape[1]):
        for across in range(begin, down + 1):
            for row in range(64):
                tile[row] = marks[64 * down + row, across]
            _transpose(tile)
            for row in range(64):
                marks[64 * across + row, down] |= tile[row]


@kernel
def _transpose(tile: np.ndarray) -> None:
    """Swap the two off-diagonal quarters, then those of each quarter, and so on."""
    size, mask = 32, 0xFFFFFFFF
    for _ in range(6):
        for pair in range(32):
            upper = pair + (pair & -size)
            difference = (tile[upper] >> size ^ tile[upper + size]) & mask
            tile[upper] ^= difference << size
            tile[upper + size] ^= difference
        size >>= 1
        mask ^= mask << size


@kernel
def _look_up_the_rest(
    incidence: Incidence, first: int, skipped: int, unsettled: np.ndarray, marks: np.ndarray
) -> None:
    _, fields_of, words_of, partners_of = incidence
    for row in range(len(marks)):
        if unsettled[row >> 6] >> (row & 63) & 1:
            second = 64 * skipped + row
            for word in range(row >> 6, len(unsettled)):
                doubtful = unsettled[word] & partners_of[second, skipped + word] & ~marks[row, word]
                while doubtful:
                    bit = _lowest_bit(doubtful)
                    third = 64 * (skipped + word) + bit
                    if _share_a_field(fields_of, words_of, first, second, third):
                        marks[row, word] |= 1 << bit
                    doubtful &= doubtful - 1


@kernel
def count_marks(marks: np.ndarray, starts: np.ndarray, counts: np.ndarray) -> None:
    """Write g_i, g_ij and g_j into the rows of `counts`, for each pair of columns in order.

    `marks` is indexed by class, first event, second event and word. Column k has the events from
    starts[k] up to starts[k + 1]. Each third event is tallied in a byte, eight to a word.
    """
    width = marks.shape[3]
    tally = np.empty((3, 8, width), dtype=np.int64)
    pair = 0
    for middle in range(len(starts) - 2):
        tally[:] = 0
        for first in range(marks.shape[1]):
            for second in range(starts[middle], starts[middle + 1]):
                for bit in range(8):
                    for word in range(uint64(starts[middle + 1] >> 6), uint64(width)):
                        in_i = marks[0, first, second, word] >> bit & _LOW_BIT_OF_EACH_BYTE
                        in_j = marks[1, first, second, word] >> bit & _LOW_BIT_OF_EACH_BYTE
                        tally[0, bit, word] += in_i
                        tally[1, bit, word] += in_i & in_j
                        tally[2, bit, word] += in_j
        for last in range(middle + 1, len(starts) - 1):
            g_i = g_ij = g_j = 0
            for third in range(starts[last], starts[last + 1]):
                bit, word, shift = third & 7, uint64(third >> 6), third & 56
                g_i += tally[0, bit, word] >> shift & 255
                g_ij += tally[1, bit, word] >> shift & 255
                g_j += tally[2, bit, word] >> shift & 255
            counts[0, pair], counts[1, pair], counts[2, pair] = g_i, g_ij, g_j
            pair += 1
