"""What all experiments share: the settings, timed commands and result rows."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

REPOSITORY = Path(__file__).resolve().parent.parent
FIFO = REPOSITORY / "examples/fifo.v"
SEED = 0
BASELINES = ["ds", "eg", "eg+"]
ENGINES = ["repair", *BASELINES]

Item = TypeVar("Item")
Result = TypeVar("Result")


class MissingData(Exception):
    """An experiment needs a folder or a tool that it was not given."""


@dataclass(frozen=True)
class Settings:
    pqe: Path
    hwmcc: Path | None
    cores: Path | None
    clones: Path | None
    quick: bool
    # For files that the experiments make.
    scratch: Path

    def circuits(self) -> list[Path]:
        """All circuits, or in quick mode every fifth."""
        found = sorted(self.hwmcc.glob("*.aig")) if self.hwmcc else []
        if not found:
            raise MissingData("needs --hwmcc, a folder of .aig files")
        return found[::5] if self.quick else found

    def problem_seconds(self) -> float:
        """The limit on one PQE problem, which in full mode is the paper's."""
        return 2 if self.quick else 10

    def repeats(self) -> int:
        return 1 if self.quick else 5

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def core_file(self, name: str) -> Path:
        found = sorted(self.cores.rglob(name)) if self.cores else []
        if not found:
            raise MissingData(f"needs --cores, a folder with {name} somewhere below it")
        return found[0]


@dataclass
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None
    # The figures behind `measured`.
    data: dict[str, Any] = field(default_factory=dict)
    # For each contender, the seconds that each solved problem took.
    cactus: dict[str, list[float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    stdout: str
    wall: float
    # User and system seconds, children included.
    cpu: float
    megabytes: float

    def json(self) -> Any:
        return json.loads(self.stdout)


def run(command: Sequence[object], exits: Sequence[int] = (0,), cwd: Path | None = None) -> Run:
    """Runs and times a command. `pqe` gets one thread unless it is given `--jobs`."""
    words = [str(word) for word in command]
    environment = {**os.environ, "RAYON_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.monotonic()
        try:
            child = subprocess.Popen(words, stdout=stdout, stderr=stderr, env=environment, cwd=cwd)
        except FileNotFoundError as error:
            raise MissingData(f"needs the program {words[0]}") from error
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.monotonic() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if child.returncode not in exits:
            raise RuntimeError(f"{' '.join(words)} exited with {child.returncode}:\n{stderr.read()}")
        return Run(stdout.read(), wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median_run(settings: Settings, attempt: Callable[[], Run]) -> Run:
    return middle_run([attempt() for _ in range(settings.repeats())])


def middle_run(runs: list[Run]) -> Run:
    middle = statistics.median_low(done.wall for done in runs)
    return next(done for done in runs if done.wall == middle)


def on_each_core(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Runs as many at once as there are cores, so that each contender has one to itself."""
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(work, items))


def contest(
    drawn: list[list[Item]], solve: Callable[[Item, str], Result]
) -> tuple[dict[Item, Result], dict[str, list[Result]]]:
    """The results of `repair` on each circuit's problems, and of every engine on the first of each.

    The baselines use up most of their limits, which is why they get no more.
    """
    problems, firsts = [problem for found in drawn for problem in found], [found[0] for found in drawn if found]
    runs = [(problem, "repair") for problem in problems] + [(it, engine) for it in firsts for engine in BASELINES]
    results = dict(zip(runs, on_each_core(lambda one: solve(*one), runs)))
    ours = {problem: results[problem, "repair"] for problem in problems}
    return ours, {engine: [results[problem, engine] for problem in firsts] for engine in ENGINES}


def side_by_side(work: str, times: dict[str, list[float | None]]) -> Row:
    """`times` has each engine's seconds on the same problems, or `None` where it failed."""
    solved = {engine: [seconds for seconds in each if seconds is not None] for engine, each in times.items()}
    measured = ", ".join(f"{engine} {share(len(solved[engine]), len(each))}" for engine, each in times.items())
    return Row(f"{work}, one problem of each circuit", measured, cactus=solved)


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / max(whole, 1):.0%})"
