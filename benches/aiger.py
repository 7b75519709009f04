"""Binary AIGER, as far as the experiments need to look into it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Circuit:
    inputs: int
    # Each is the next state, and perhaps the reset value.
    latches: list[list[int]]
    # Bad states too.
    outputs: list[int]
    constraints: list[int]
    gates: list[tuple[int, int]]

    def paper_frames(self) -> int:
        """The most frames, from 2 to 10, whose formula has at most 500,000 clauses."""
        return min(max(500_000 // self.clauses_per_frame(), 2), 10)

    def clauses_per_frame(self) -> int:
        return 3 * len(self.gates) + 2 * len(self.latches)

    def constants_after(self, frames: int) -> list[bool | None]:
        """For each latch, the value that propagating the initial state gives it, if any."""
        unknown = 2
        state = [min(sum(latch[1:]), unknown) for latch in self.latches]
        for _ in range(frames):
            # By literal.
            values = [0, 1] + [unknown] * (2 * self.inputs)
            for value in state:
                values += (unknown, unknown) if value == unknown else (value, 1 - value)
            for left, right in self.gates:
                a, b = values[left], values[right]
                values += (0, 1) if not (a and b) else (1, 0) if a == b == 1 else (unknown, unknown)
            state = [values[latch[0]] for latch in self.latches]
        return [None if value == unknown else bool(value) for value in state]

    def with_clauses(self, clauses: Sequence[Sequence[int]]) -> bytes:
        """A file with one bad state for each clause, in the numbering of `pqe gen`, and no other property."""
        gates, violations = list(self.gates), []
        leaves = self.inputs + len(self.latches)
        for clause in clauses:
            so_far, *others = [2 * (self.inputs + abs(literal)) + (literal > 0) for literal in clause] or [1]
            for other in others:
                gates.append((max(so_far, other), min(so_far, other)))
                so_far = 2 * (leaves + len(gates))
            violations.append(so_far)
        counts = [leaves + len(gates), self.inputs, len(self.latches), 0, len(gates), len(clauses), len(self.constraints)]
        lines = [counts, *self.latches, *([literal] for literal in violations + self.constraints)]
        text = "aig " + "".join(" ".join(map(str, line)) + "\n" for line in lines)
        body = (_pack(2 * gate - a) + _pack(a - b) for gate, (a, b) in enumerate(gates, leaves + 1))
        return text.encode() + b"".join(body)


def read(path: Path) -> Circuit:
    header, rest = path.read_bytes().split(b"\n", 1)
    counts = [int(word) for word in header.split()[1:]] + [0] * 4
    _, inputs, latch_count, outputs, gate_count, bad, constraint_count, justice, fairness = counts[:9]

    def take(count: int) -> list[list[int]]:
        nonlocal rest
        *lines, rest = rest.split(b"\n", count)
        return [[int(word) for word in line.split()] for line in lines]

    latches = take(latch_count)
    roots = [literal for (literal,) in take(outputs + bad)]
    constraints = [literal for (literal,) in take(constraint_count)]
    take(sum(size for (size,) in take(justice)) + fairness)
    deltas, gates = _unpack(rest), []
    for gate in range(gate_count):
        left = 2 * (inputs + latch_count + 1 + gate) - next(deltas)
        gates.append((left, left - next(deltas)))
    return Circuit(inputs, latches, roots, constraints, gates)


def _pack(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _pack(value >> 7)


def _unpack(data: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in data:
        value, shift = value | (byte & 0x7F) << shift, shift + 7
        if byte < 0x80:
            yield value
            value = shift = 0
