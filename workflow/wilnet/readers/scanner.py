"""A compiled scan of a large, plain edge list.

It knows one case: unquoted fields, one delimiter between them, and weights written as plain
numbers. At anything else it gives up, and the general reader takes over and names the fault.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from wilnet.graph import Array
from wilnet.support.kernels import kernel
from wilnet.support.threads import in_threads, thread_count

_SOURCE, _TARGET, _WEIGHT, _UNUSED = 0, 1, 2, 3
_NEWLINE, _QUOTE, _HASH, _PERCENT, _TAB, _ZERO, _POINT, _MINUS, _PLUS = b'\n"#%\t0.-+'
_POWERS = 10.0 ** np.arange(300)

Scan = tuple[Array, Array | None, Array | None]


def scan(
    text: bytes, start: int, delimiter: str, width: int, columns: tuple[int, int, int | None]
) -> Scan | None:
    """The ends (2 x edges), the weights, and the ids that the ends number, unless they are ids."""
    roles = np.full(width, _UNUSED, dtype=np.int8)
    for role, column in enumerate(columns):
        if column is not None:
            roles[column] = role
    if not text.endswith(b"\n"):
        text += b"\n"
    data = np.frombuffer(text, dtype=np.uint8)
    marks = np.linspace(start, len(text) - 1, thread_count() + 1, dtype=np.int64)[1:]
    cuts = np.array([start, *(text.index(b"\n", mark) + 1 for mark in marks)])
    rows = np.cumsum([0, *in_threads(lambda a, b: _count_rows(data[a:b]), cuts[:-1], cuts[1:])])
    ends = np.empty((2, rows[-1]), dtype=np.int32)
    weights = None if columns[2] is None else np.empty(rows[-1])

    def read(first: int, stop: int, row: int, slots: Any = None, pool: Any = None) -> int:
        return _scan(data, first, stop, row, ord(delimiter), roles, ends, weights, slots, pool)

    if min(in_threads(read, cuts[:-1], cuts[1:], rows[:-1])) >= 0:
        return ends, weights, None
    # The ids are not all whole numbers, so number each text through a hash table.
    pool = np.empty(min(data.size, 2**31 - 1), dtype=np.uint8)
    for room in (int(rows[-1]) // 2, 4 * int(rows[-1])):
        slots = np.zeros(4 << (room // 4).bit_length(), dtype=np.int64)
        if (used := read(start, len(text), 0, slots, pool)) >= 0:
            return ends, weights, _lines(pool[:used])
    return None


def spell(numbers: Array) -> Array:
    """Whole numbers of at least 0 as text, several times faster than `str` on each."""
    pieces = in_threads(_digits, np.array_split(numbers, thread_count()))
    return _lines(np.concatenate(pieces))


def _lines(characters: Array) -> Array:
    lines = characters.tobytes().decode().split("\n")
    return np.fromiter(lines, dtype=object, count=len(lines) - 1)


@kernel
def _digits(numbers: Array) -> Array:
    characters = np.empty(20 * numbers.size, dtype=np.uint8)
    position = characters.size
    for number in numbers[::-1]:
        position -= 1
        characters[position] = _NEWLINE
        while True:
            position -= 1
            characters[position] = _ZERO + number % 10
            number //= 10
            if not number:
                break
    return characters[position:]


@kernel
def _count_rows(data: Array) -> int:
    count = 0
    for position in range(1, data.size):
        count += (data[position] == _NEWLINE) & (data[position - 1] != _NEWLINE)
    return count


@kernel
def _scan(
    data: Array,
    position: int,
    stop: int,
    row: int,
    delimiter: int,
    roles: Array,
    ends: Array,
    weights: Array | None,
    slots: Array | None,
    pool: Array | None,
) -> int:
    """Fill `ends` and `weights` from `row` on. Returns the bytes used in `pool`, or -1."""
    distinct = used = 0
    while position < stop:
        if data[np.uint64(position)] == _NEWLINE:
            position += 1
            continue
        if data[np.uint64(position)] in (_HASH, _PERCENT):
            return -1
        for column in range(roles.size):
            role, first = roles[column], position
            value: Any = 0
            if role <= _TARGET and slots is None:
                while _ZERO <= data[np.uint64(position)] <= _ZERO + 9:
                    value = 10 * value + np.int64(data[np.uint64(position)]) - _ZERO
                    position += 1
                if not 0 < position - first < 10 or (data[first] == _ZERO and position - first > 1):
                    return -1
            elif role == _WEIGHT:
                weight, position = _number(data, position)
                if weight < 0:
                    return -1
                if weights is not None:
                    weights[row] = weight
            else:
                while True:
                    character = np.int64(data[np.uint64(position)])
                    if (character == delimiter) | (character == _NEWLINE):
                        break
                    if (character == _QUOTE) | (character == _TAB):
                        return -1
                    value = (value ^ character) * 1099511628211
                    position += 1
            if data[np.uint64(position)] != (delimiter if column < roles.size - 1 else _NEWLINE):
                return -1
            if role <= _TARGET:
                if slots is not None and pool is not None:
                    size = position - first
                    if not size or 2 * distinct >= slots.size or used + size >= pool.size:
                        return -1
                    value = _intern(data, first, size, value, slots, pool, used, distinct)
                    if value == distinct:
                        distinct, used = distinct + 1, used + size + 1
                ends[role, row] = value
            elif position == first and delimiter == ord(" "):
                return -1
            position += 1
        row += 1
    return used


@register_jitable
def _intern(
    data: Array,
    first: int,
    size: int,
    digest: int,
    slots: Array,
    pool: Array,
    used: int,
    distinct: int,
) -> int:
    """The number of a text. A new one gets `distinct`, and a line at `used` in the pool."""
    slot = ((digest ^ digest >> 29) * 6364136223846793005 >> 32) & (slots.size - 1)
    while slots[slot]:
        stored, offset = slots[slot] & 0xFFFFFFFF, 0
        while offset < size and pool[stored + offset] == data[first + offset]:
            offset += 1
        if offset == size and pool[stored + size] == _NEWLINE:
            return (slots[slot] >> 32) - 1
        slot = (slot + 1) & (slots.size - 1)
    slots[slot] = (distinct + 1) << 32 | used
    for offset in range(size):
        pool[used + offset] = data[first + offset]
    pool[used + size] = _NEWLINE
    return distinct


@register_jitable
def _number(data: Array, position: int) -> tuple[float, int]:
    """A decimal number without a sign, exact up to 15 digits, or else -1; and where it ends."""
    mantissa: Any = 0
    exponent: Any = 0
    digits = 0
    after_point = False
    while True:
        digit = np.int64(data[np.uint64(position)]) - _ZERO
        if 0 <= digit < 10:
            digits += 1
            if mantissa < 10**17:
                mantissa = 10 * mantissa + digit
                exponent -= after_point
            else:
                exponent += not after_point
        elif data[position] == _POINT and not after_point:
            after_point = True
        else:
            break
        position += 1
    if data[position] | 32 == ord("e") and position + 4 < data.size:  # as printf writes it: 1e-05
        sign, tens, units = (
            data[position + 1],
            data[position + 2] - _ZERO,
            data[position + 3] - _ZERO,
        )
        if (sign == _MINUS or sign == _PLUS) and 0 <= tens < 10 and 0 <= units < 10:  # noqa: SIM109
            exponent += np.int64(10 * tens + units) * (-1 if sign == _MINUS else 1)
            position += 4
    if not digits or abs(exponent) > 250:
        return -1.0, position
    value = mantissa / _POWERS[-exponent] if exponent < 0 else mantissa * _POWERS[exponent]
    return value, position
