"""Stand-ins for the specification's readers, which make choices and write them down."""
import random
from typing import Callable, Sequence

from framing import folded, sized, varints

Choose = Callable[[str, int, int], int]  # A value for an element with this range.


class Blank:
    """Stands in for bytes that are yet to be written."""

    def __init__(self) -> None:
        self.pieces: list[Callable[[], bytes]] = []

    def __len__(self) -> int:
        return 0

    def data(self) -> bytes:
        return b"".join(piece() for piece in self.pieces)


class Dice:
    """Stands in for a range decoder, and is the matching range encoder."""

    def __init__(self, blank: Blank, generator: random.Random, surprise: float, symbol_chance: float) -> None:
        blank.pieces = [self.data]
        self.generator, self.surprise, self.symbol_chance = generator, surprise, symbol_chance
        self.chance: float | None = None  # Of a 1. With None, a throw is even by `surprise`, or else follows the model.
        self.script = ""  # The next throws.
        self.low, self.range, self.size = 0, 2**64 - 1, 8

    def throw(self, chance: float) -> bool:
        bit = self.script[0] == "1" if self.script else self.generator.random() < chance
        self.script = self.script[1:]
        return bit

    def narrow(self, one_range: int, chance: float) -> bool:
        bit = self.throw(chance)
        self.keep((self.range - one_range) * bit, one_range if bit else self.range - one_range)
        return bit

    def keep(self, start: int, size: int) -> None:
        self.low, self.range = self.low + start, size
        if self.range < 2**32:
            self.low, self.range, self.size = self.low << 32, self.range << 32, self.size + 4

    def decode_symbol(self, starts: Sequence[int]) -> int:
        """It is thrown in unary."""
        unit, symbol = self.range // starts[-1], 0
        while symbol + 2 < len(starts) and self.throw(self.symbol_chance):
            symbol += 1
        self.keep(unit * starts[symbol], unit * (starts[symbol + 1] - starts[symbol]))
        return symbol

    def decode(self, probability: int) -> bool:
        by_model = probability / 65536 * (1 - self.surprise) + self.surprise / 2
        return self.narrow((self.range >> 16) * probability, by_model if self.chance is None else self.chance)

    def decode_even(self) -> bool:
        return self.narrow(self.range >> 1, 0.5)

    def data(self) -> bytes:
        return self.low.to_bytes(self.size, "big").rstrip(b"\0")


class DiceFields:
    """Stands in for `Fields`. A choice outside its range is written, and the nearest legal value is returned."""

    def __init__(self, blank: Blank, choose: Choose) -> None:
        self.pieces = blank.pieces
        self.pieces.clear()
        self.choose = choose
        self.parts: list[Blank] = []  # Those whose size is written, and whose data is not.

    def put(self, data: bytes) -> None:
        self.pieces.append(lambda: data)

    def number(self, element: str, low: int = 0, high: int = 2**64 - 1) -> int:
        if element == "part_size":
            part = Blank()
            self.parts.append(part)
            self.pieces.append(lambda: varints(len(part.data())))
            return 0
        value = self.choose(element, low, high)
        self.put(varints(value))
        return max(low, min(value, high))

    def signed_number(self, element: str, low: int, high: int) -> int:
        value = self.choose(element, low, high)
        self.put(varints(folded(value)))
        return max(low, min(value, high))

    def word(self, element: str) -> int:
        value = self.choose(element, 0, 2**32 - 1)
        self.put(value.to_bytes(4, "little"))
        return value

    def take(self, element: str, size: int) -> Blank | bytes:
        if element == "part":
            self.pieces.append(self.parts[0].data)
            return self.parts.pop(0)
        data = bytes(self.choose(element, 0, 255) for _ in range(size))
        self.put(data)
        return data

    def wrapped(self, wrap: Callable[[bytes], bytes]) -> Blank:
        inner = Blank()
        self.pieces.append(lambda: wrap(inner.data()))
        return inner

    def sized(self, element: str) -> Blank:
        return self.wrapped(sized)

    def rest(self) -> Blank:
        return self.wrapped(bytes)

    def at_end(self) -> bool:
        return True
