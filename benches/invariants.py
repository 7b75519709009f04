"""The paper's second and third experiments, and the prover against ABC."""

import functools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import aiger
from harness import SEED, Row, Run, Settings, on_each_core, run

Clause = list[int]


@functools.cache
def generate(settings: Settings, circuit: Path) -> Run:
    budget = 6 if settings.quick else 20
    return run([settings.pqe, "gen", circuit, "--seed", SEED, "--budget", budget, "--format", "json"])


def counts(settings: Settings) -> Iterator[Row]:
    runs = dict(on_each_core(lambda circuit: (circuit.stem, generate(settings, circuit)), settings.circuits()))
    table = {name: _count(done.json()["invariants"]) for name, done in runs.items()}
    total = sum(table.values(), Counter[str]())
    yield Row(
        f"Experiment 2, {len(runs)} circuits",
        f"{total['local']} local, {total['proved']} global, {total['refuted']} refuted, "
        f"{total['undecided']} undecided; {total['beyond_spec']} global and not implied by the properties",
        data={name: dict(count) for name, count in table.items()},
    )
    yield Row(
        f"Experiment 3, {sum(done.json()['spec'] == 'proved' for done in runs.values())} circuits with proved properties",
        f"{total['beyond_strengthening']} of {total['compared']} not implied by the strengthening either",
    )
    slowest, largest = max(done.wall for done in runs.values()), max(done.megabytes for done in runs.values())
    yield Row("`pqe gen`, worst circuit", f"{slowest:.1f} s, {largest:.0f} MB", "under 2 GB", largest < 2000)


def _count(invariants: list[Any]) -> Counter[str]:
    count = Counter(invariant["status"] for invariant in invariants)
    marks = [it["implied_by_strengthening"] for it in invariants if it["status"] == "proved" and not it["implied_by_spec"]]
    count.update(local=len(invariants), beyond_spec=len(marks))
    count.update(compared=len(marks) - marks.count(None), beyond_strengthening=marks.count(False))
    return count


@dataclass(frozen=True)
class Answers:
    # For each candidate: proved, refuted or undecided.
    statuses: list[str]
    seconds: float

    def decided(self) -> int:
        return len(self.statuses) - self.statuses.count("undecided")

    def is_complete(self) -> bool:
        return "undecided" not in self.statuses


def against_abc(settings: Settings) -> Iterator[Row]:
    races = dict(on_each_core(lambda circuit: (circuit.stem, _race(settings, circuit)), settings.circuits()))
    sides = {name: [race[name] for race in races.values()] for name in ("pqe", "ABC")}
    candidates = sum(len(answers.statuses) for answers in sides["pqe"])
    yield Row(
        f"Deciding {candidates} local invariants of {len(races)} circuits",
        ", ".join(
            f"{name} decides {sum(it.decided() for it in side)} in {sum(it.seconds for it in side):.0f} s"
            for name, side in sides.items()
        ),
        data={
            circuit: {name: {**Counter(it.statuses), "seconds": it.seconds} for name, it in race.items()}
            for circuit, race in races.items()
        },
    )
    both = [race for race in races.values() if all(answers.is_complete() for answers in race.values())]
    yield Row(
        "Circuits with all their candidates decided",
        ", ".join(f"{name} {sum(it.is_complete() for it in side)}" for name, side in sides.items())
        + f"; on the {len(both)} that both finish, "
        + ", ".join(f"{name} takes {sum(race[name].seconds for race in both):.1f} s" for name in sides),
        cactus={name: [it.seconds for it in side if it.is_complete()] for name, side in sides.items()},
    )


def _race(settings: Settings, circuit: Path) -> dict[str, Answers]:
    """Each gets all the candidates of a circuit together, and the same limit."""
    clauses = [invariant["clause"] for invariant in generate(settings, circuit).json()["invariants"]]
    netlist = aiger.read(circuit)
    ours = Answers(*prove(settings, netlist, clauses, settings.problem_seconds()))
    theirs = _abc(settings, netlist, clauses)
    for clause, our_status, their_status in zip(clauses, ours.statuses, theirs.statuses, strict=True):
        if {our_status, their_status} == {"proved", "refuted"}:
            raise RuntimeError(f"{circuit}: pqe has {our_status} {clause}, and ABC has {their_status} it")
    return {"pqe": ours, "ABC": theirs}


def _abc(settings: Settings, circuit: aiger.Circuit, clauses: list[Clause]) -> Answers:
    """`scorr; pdr -a`. Only `pdr` is limited, so ABC may take longer than pqe does."""
    if not clauses:
        return Answers([], 0)
    folder = settings.new_folder()
    (folder / "all.aig").write_bytes(circuit.with_clauses(clauses))
    script = (
        "read all.aig; fold; scleanup; scorr; write_aiger reduced.aig; "
        f"pdr -a -T {settings.problem_seconds():.0f}; print_status -s"
    )
    done = run(["berkeley-abc", "-c", script], cwd=folder)
    statuses = ["undecided"] * len(clauses)
    for at, status in re.findall(r"\b(\d+)=([01])\b", done.stdout):
        statuses[int(at)] = "proved" if status == "1" else "refuted"
    # When `pdr` runs out of time, it does not report what `scorr` has already proved.
    for at, literal in enumerate(aiger.read(folder / "reduced.aig").outputs):
        if literal == 0:
            statuses[at] = "proved"
    return Answers(statuses, done.cpu)


def prove(settings: Settings, circuit: aiger.Circuit, clauses: list[Clause], budget: float) -> tuple[list[str], float]:
    """The status of each clause, and the seconds that all took."""
    if not clauses:
        return [], 0
    problem = settings.new_folder() / "all.aig"
    problem.write_bytes(circuit.with_clauses(clauses))
    command = [settings.pqe, "prove", problem, "--seed", SEED, "--budget", budget, "--format", "json"]
    done = run(command, exits=(0, 1, 2))
    return [entry["status"] for entry in done.json()["properties"]], done.cpu
