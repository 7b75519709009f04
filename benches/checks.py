"""`pqe check` against synthesis, and on growing designs."""

from collections.abc import Iterator
from pathlib import Path

from harness import FIFO, Row, Run, Settings, median_run, run


def against_synthesis(settings: Settings) -> Iterator[Row]:
    yield _compare(settings, FIFO, "fifo", 16)
    yield _compare(settings, settings.core_file("picorv32.v"), "picorv32", None)


def _compare(settings: Settings, file: Path, top: str, depth: int | None) -> Row:
    ours = _check(settings, file, "--top", top, *(["-P", f"N={depth}"] if depth else []))
    script = (f"chparam -set N {depth} {top}; " if depth else "") + f"synth -top {top}"
    theirs = median_run(settings, lambda: run(["yosys", "-q", "-p", script, file]))
    undecided = sum(module["undecided"] for module in ours.json()["modules"])
    return Row(
        f"Cold check of {top}" + (f", {depth} words" if depth else ""),
        f"{ours.cpu:.2f} s and {ours.megabytes:.0f} MB with {undecided} undecided, "
        f"{ours.cpu / theirs.cpu:.2f}x the {theirs.cpu:.2f} s of `synth`",
        "at most 2x, under 1 GB",
        ours.cpu <= 2 * theirs.cpu and ours.megabytes < 1000,
        {"check": ours.cpu, "synth": theirs.cpu, "megabytes": ours.megabytes, "undecided": undecided},
    )


def scaling(settings: Settings) -> Iterator[Row]:
    shallow, deep = (_check(settings, FIFO, "-P", f"N={depth}") for depth in (16, 160))
    yield _growth("A FIFO of 160 words against 16", shallow, deep)
    few, many = (_check(settings, _fifos(settings, count)) for count in (2, 20))
    yield _growth("20 modules against 2", few, many)


def _fifos(settings: Settings, count: int) -> Path:
    folder = settings.scratch / f"fifos{count}"
    folder.mkdir(exist_ok=True)
    for number in range(count):
        (folder / f"fifo{number}.v").write_text(FIFO.read_text().replace("module fifo", f"module fifo{number}"))
    return folder


def _growth(work: str, small: Run, large: Run) -> Row:
    time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
    data = {"seconds": [small.cpu, large.cpu], "megabytes": [small.megabytes, large.megabytes]}
    measured = f"{time:.1f}x the time, {memory:.1f}x the memory"
    return Row(work, measured, "at most 12x", max(time, memory) <= 12, data)


def _check(settings: Settings, *args: object) -> Run:
    command = [settings.pqe, "check", *args, "--no-cache", "--jobs", 1, "--format", "json"]
    done = median_run(settings, lambda: run(command, exits=(0, 1)))
    if any(module["status"] != "complete" for module in done.json()["modules"]):
        raise RuntimeError(f"the check of {args[0]} is not complete")
    return done
