"""The paper's properties that mimic symbolic simulation: cubes of inputs that force 15 random latches."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import aiger
from harness import SEED, Row, Settings, contest, run, share, side_by_side

LITERALS = 15
MOST_CUBES = 5
TARGET = 0.85
# The paper unrolls its largest circuits 10 times, to a few million clauses, and its smallest 40 times.
MOST_CLAUSES = 2_000_000


@dataclass(frozen=True)
class Problem:
    # With no symbols, so that latches go by number; and, like the paper's formula, with no constraints.
    circuit: Path
    frames: int
    # Latches from 1, each with the value to force.
    values: tuple[tuple[int, bool], ...]


@dataclass(frozen=True)
class Forcing:
    cubes: int
    is_beyond_three_valued: bool
    is_impossible: bool
    seconds: float


def yields(settings: Settings) -> Iterator[Row]:
    drawn = [_draw(settings, circuit) for circuit in settings.circuits()]
    outcomes, firsts = contest(drawn, lambda problem, engine: _solve(settings, problem, engine))
    ours = outcomes.values()
    found, impossible = sum(it.cubes > 0 for it in ours), sum(it.is_impossible for it in ours)
    by_circuit: dict[str, list[int | str]] = {}
    for problem, outcome in outcomes.items():
        by_circuit.setdefault(problem.circuit.stem, []).append("none" if outcome.is_impossible else outcome.cubes)
    yield Row(
        f"Symbolic simulation, {len(by_circuit)} circuits",
        f"repair gives a property for {share(found, len(ours))}, {sum(it.is_beyond_three_valued for it in ours)} "
        f"of them beyond three-valued simulation; it proves that {impossible} have none, "
        f"and leaves {len(ours) - found - impossible} open",
        f"{TARGET:.0%}",
        found >= TARGET * len(ours),
        dict(by_circuit),
    )
    yield Row("The same, without those that have no property", share(found, len(ours) - impossible))
    times = {engine: [it.seconds if it.cubes else None for it in each] for engine, each in firsts.items()}
    yield side_by_side("Symbolic simulation", times)


def _draw(settings: Settings, path: Path) -> list[Problem]:
    """Random latches and values, except those that propagating the initial state settles, which are trivial."""
    circuit, rng = aiger.read(path), random.Random(f"{SEED} {path.stem}")
    frames = min(max(MOST_CLAUSES // circuit.clauses_per_frame() // 10 * 10, 10), 40)
    constants = dict(enumerate(circuit.constants_after(frames), 1))
    possible = [(at, value) for at, known in constants.items() for value in (False, True) if known in (None, value)]
    plain = settings.new_folder() / path.name
    plain.write_bytes(replace(circuit, constraints=[]).with_clauses([]))
    problems = []
    for _ in range(2 if settings.quick else 5):
        values: dict[int, bool] = {}
        for at, value in rng.sample(possible, len(possible)):
            if len(values) < LITERALS:
                values.setdefault(at, value)
        if any(constants[at] is None for at in values):
            problems.append(Problem(plain, frames, tuple(values.items())))
    return problems


def _solve(settings: Settings, problem: Problem, engine: str) -> Forcing:
    force = ",".join(f"latch[{at}]={value:d}" for at, value in problem.values)
    command = [settings.pqe, "gen", problem.circuit, "--frames", problem.frames, "--force", force, "--engine", engine]
    done = run([*command, "--max", MOST_CUBES, "--budget", settings.problem_seconds(), "--format", "json"])
    report = done.json()
    cubes, is_complete = report["cubes"], report["complete"]
    return Forcing(len(cubes), any(cube["beyond_three_valued"] for cube in cubes), is_complete and not cubes, done.wall)
