"""`pqe check` on whole processors."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import MissingData, Row, Run, Settings, median_run, run
from public_clones import Clone, Unavailable

MOST_UNITS = 2
MOST_MEGABYTES = 1000
LINES_PER_UNDECIDED = 500
LEAST_SPEEDUP = 1.8


@dataclass(frozen=True)
class Design:
    name: str
    # Holds the design and nothing else.
    folder: Path
    # What is checked, within the folder.
    paths: list[str]

    def files(self) -> list[Path]:
        paths = [self.folder / path for path in self.paths]
        below = [file for path in paths for file in [path, *sorted(path.rglob("*"))]]
        return [file for file in below if file.suffix in (".v", ".sv")]


def designs(settings: Settings) -> Iterator[Design]:
    vexriscv = settings.core_file("VexRiscv_Linux.v")
    yield _copied(settings, "VexRiscv_Linux", vexriscv.parent, [vexriscv.name], [])
    yield _copied(settings, "mor1kx", settings.core_file("mor1kx.v").parents[1], ["verilog"], [])
    headers = ["vendor/lowrisc_ip/ip/prim/rtl", "vendor/lowrisc_ip/dv/sv/dv_utils"]
    yield _copied(settings, "Ibex", settings.core_file("ibex_core.sv").parents[1], ["rtl"], headers)
    yield _cloned(settings, "openhwgroup/cv32e40p", "6033d2b1be3295ec774d17ac4cf226faacfdeb08", ["rtl"])
    paths = ["core/riscv", "top_cache_axi/src_v"]
    yield _cloned(settings, "ultraembedded/riscv", "7ae6f803e30f78c6ea3121e73c3adf50ff912730", paths)


def _copied(settings: Settings, name: str, source: Path, paths: list[str], headers: list[str]) -> Design:
    folder = settings.new_folder()
    for path in paths + headers:
        if (source / path).is_dir():
            shutil.copytree(source / path, folder / path)
        else:
            shutil.copy(source / path, folder)
    return Design(name, folder, paths)


def _cloned(settings: Settings, repository: str, commit: str, paths: list[str]) -> Design:
    if not settings.clones:
        raise MissingData(f"needs --clones, a folder with a clone of {repository}")
    try:
        tree = Clone.of(settings.clones, repository).read(commit, paths)
    except Unavailable as reason:
        raise MissingData(str(reason)) from reason
    folder = settings.new_folder()
    for name, contents in tree.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents)
    return Design(repository, folder, paths)


def checks(settings: Settings) -> Iterator[Row]:
    synthesis = ["yosys", "-q", "-p", "synth -top picorv32", settings.core_file("picorv32.v")]
    unit = median_run(settings, lambda: run(synthesis)).cpu
    yield Row("One unit, `synth` of picorv32", f"{unit:.1f} s", data={"seconds": unit})
    for design in designs(settings):
        one = _check(settings, design, jobs=1)
        two = _check(settings, design, jobs=2)
        if one.json() != two.json():
            raise RuntimeError(f"the report on {design.name} depends on --jobs")
        yield _cost(design, one, unit)
        yield _undecided(design, one)
        speedup = one.wall / two.wall
        measured = f"{speedup:.2f}x ({one.wall:.1f} s and {two.wall:.1f} s of wall time)"
        work = f"Two threads against one, on {design.name}"
        yield Row(work, measured, f"{LEAST_SPEEDUP}x", speedup >= LEAST_SPEEDUP, {"wall": [one.wall, two.wall]})


def _check(settings: Settings, design: Design, jobs: int) -> Run:
    command = [settings.pqe, "check", *design.paths, "--no-cache", "--jobs", jobs, "--format", "json"]
    return median_run(settings, lambda: run(command, exits=(0, 1, 2), cwd=design.folder))


def _cost(design: Design, done: Run, unit: float) -> Row:
    modules = done.json()["modules"]
    complete = sum(module["status"] == "complete" for module in modules)
    return Row(
        f"Cold check of {design.name}",
        f"{done.cpu:.1f} s, {done.cpu / unit:.2f} units, {done.megabytes:.0f} MB; "
        f"{complete} of {len(modules)} modules complete",
        f"at most {MOST_UNITS} units and {MOST_MEGABYTES} MB",
        done.cpu <= MOST_UNITS * unit and done.megabytes <= MOST_MEGABYTES,
        {"seconds": done.cpu, "megabytes": done.megabytes, "complete": complete, "modules": len(modules)},
    )


def _undecided(design: Design, done: Run) -> Row:
    undecided = sum(module["undecided"] for module in done.json()["modules"])
    lines = sum(file.read_bytes().count(b"\n") for file in design.files())
    return Row(
        f"Undecided candidates in {design.name}",
        f"{undecided} in {lines} lines",
        f"at most 1 in {LINES_PER_UNDECIDED} lines",
        undecided * LINES_PER_UNDECIDED <= lines,
        {"undecided": undecided, "lines": lines},
    )
