"""The paper's first experiment: single PQE problems on unrolled circuits, in its two groups."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import aiger
from harness import SEED, Row, Settings, contest, on_each_core, run, share, side_by_side

TARGETS = {"first": 0.97, "second": 0.8}
# A circuit's search for problems ends after this many clauses, or this many of EG-PQE's time limits.
MOST_DRAWS = 100
MOST_LIMITS = 8


@dataclass(frozen=True)
class Problem:
    circuit: Path
    frames: int
    # As `pqe solve --take` numbers it.
    clause: int

    def solve(self, settings: Settings, engine: str, *options: object) -> Any:
        command = [settings.pqe, "solve", self.circuit, "--frames", self.frames, "--take", self.clause]
        return run([*command, "--engine", engine, *options, "--stats", "--format", "json"]).json()

    def seconds(self, settings: Settings, engine: str) -> float | None:
        """The time to a whole solution, if that is within the limit."""
        solution = self.solve(settings, engine, "--budget", settings.problem_seconds())
        seconds: float = solution["stats"]["seconds"]
        return seconds if solution["complete"] and seconds <= settings.problem_seconds() else None


def groups(settings: Settings) -> Iterator[Row]:
    drawn = on_each_core(lambda circuit: _draw(settings, circuit, list(TARGETS)), settings.circuits())
    for group in TARGETS:
        ours, firsts = contest([found[group] for found in drawn], lambda it, engine: it.seconds(settings, engine))
        yield _finished(settings, group, ours)
        yield side_by_side(f"The {group} group", firsts)


def second_group(settings: Settings) -> Iterator[Row]:
    """The same row as in `groups`, without the first group and the other engines."""
    drawn = on_each_core(lambda circuit: _draw(settings, circuit, ["second"]), settings.circuits())
    problems = [problem for found in drawn for problem in found["second"]]
    times = on_each_core(lambda problem: problem.seconds(settings, "repair"), problems)
    yield _finished(settings, "second", dict(zip(problems, times)))


def _finished(settings: Settings, group: str, times: dict[Problem, float | None]) -> Row:
    by_circuit: dict[str, dict[int, float | None]] = {}
    for problem, seconds in times.items():
        by_circuit.setdefault(problem.circuit.stem, {})[problem.clause] = seconds
    finished = sum(seconds is not None for seconds in times.values())
    return Row(
        f"Experiment 1, {group} group, {len(by_circuit)} circuits",
        f"repair finishes {share(finished, len(times))} in {settings.problem_seconds()} s each",
        f"{TARGETS[group]:.0%}",
        finished >= TARGETS[group] * len(times),
        dict(by_circuit),
    )


def _draw(settings: Settings, path: Path, wanted: list[str]) -> dict[str, list[Problem]]:
    """Non-trivial problems in random order, until each of the `wanted` groups has its share."""
    circuit, most = aiger.read(path), 4 if settings.quick else 8
    frames = circuit.paper_frames()
    varying = [at for at, value in enumerate(circuit.constants_after(frames)) if value is None]
    clauses = [2 * at + side for at in varying for side in (1, 2)]
    random.Random(f"{SEED} {path.stem}").shuffle(clauses)
    found: dict[str, list[Problem]] = {group: [] for group in TARGETS}
    time_left = MOST_LIMITS * settings.problem_seconds()
    for problem in (Problem(path, frames, clause) for clause in clauses[:MOST_DRAWS]):
        if time_left <= 0 or all(len(found[group]) == most for group in wanted):
            break
        # With room for no clause, this only preprocesses.
        if not problem.solve(settings, "ds", "--max", 0)["stats"]["trivial"]:
            group, seconds = _group(settings, problem)
            found[group] = [*found[group], problem][:most]
            time_left -= seconds
    return found


def _group(settings: Settings, problem: Problem) -> tuple[str, float]:
    """The second if EG-PQE meets a satisfiable subspace within the limit. Most often that shows at once."""
    for limit in (0.1, 1, settings.problem_seconds()):
        solution = problem.solve(settings, "eg", "--budget", limit)
        if solution["complete"] or solution["stats"]["plugs"]:
            break
    return "second" if solution["stats"]["plugs"] else "first", solution["stats"]["seconds"]
