"""`pqe check` on whole processors."""

import shutil
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import MissingData, Row, Run, Settings, median_run, middle_run, on_each_core, run
from public_clones import Clone, Unavailable

MOST_UNITS = 2
MOST_MEGABYTES = 1000
LINES_PER_UNDECIDED = 500
LEAST_SPEEDUP = 1.8


# More processors, each with its commit and what is checked of it.
OTHERS: dict[str, tuple[str, list[str]]] = {
    "syntacore/scr1": ("ebb5e3551a9d93c0ee95f0b767dd878b8927e702", ["src/core", "src/includes"]),
    "ultraembedded/biriscv": ("6af9c4be5a0807d368eaad5e49af52322e31d073", ["src"]),
    "openrisc/or1200": ("83ac6b42d73f00daa88a996a1f6738d5a639a105", ["rtl/verilog"]),
    "riscv-mcu/e203_hbirdv2": ("f3b6986e714d009378b68204262a3c6b2e008b49", ["rtl/e203/core", "rtl/e203/general"]),
    "ZipCPU/zipcpu": ("42606d2d6ef55df313772232977621b2d72f0159", ["rtl"]),
    "ridecore/ridecore": ("200c6a663e01cb2231004bb2543e7ce8b1c92cca", ["src/fpga"]),
    "liangkangnan/tinyriscv": ("7cb8c8aa0676a27bacb574a80ac20a3c4508c939", ["rtl"]),
    "risclite/SuperScalar-RISCV-CPU": ("fbfb8bd033a5731f98c0b1d0412bf283f8b124af", ["rtl"]),
    "freecores/amber": ("9b995cc298ecc60d4d6832f54cc4c9cc8dfa86e9", ["hw/vlog/amber25"]),
    "alfikpl/ao486": ("df6eba123654fdf3e3058c6129d605ce1393e0db", ["rtl/ao486", "rtl/common"]),
    "krevanth/ZAP": ("fc7bd75f0e5049535f0774b3bd0ee20787f9a6fa", ["src/rtl"]),
    "jbush001/NyuziProcessor": ("ed5c1a50b77af80e54800e21bd8b62822c3f496a", ["hardware/core"]),
    "trivialmips/nontrivial-mips": ("8e83643c22a3ba7612a9bb9cec93292dad618ab5", ["src"]),
}
# What they need beside that.
LIBRARIES = {"freecores/amber": ["hw/vlog/lib", "hw/vlog/system", "hw/vlog/tb"]}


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


@dataclass(frozen=True)
class Round:
    """Checks that follow each other at once, so that a change in the host's load touches all alike."""

    one: Run
    two: Run
    # The wall time of a check on one thread while another runs. It shows what a second core is worth here.
    side_by_side: float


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
        tree = Clone.of(settings.clones, repository).read(commit, paths + LIBRARIES.get(repository, []))
    except Unavailable as reason:
        raise MissingData(str(reason)) from reason
    folder = settings.new_folder()
    for name, contents in tree.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents)
    return Design(repository, folder, paths)


def _unit(settings: Settings) -> float:
    synthesis = ["yosys", "-q", "-p", "synth -top picorv32", settings.core_file("picorv32.v")]
    return median_run(settings, lambda: run(synthesis)).cpu


def _check(settings: Settings, design: Design, jobs: int) -> Run:
    command = [settings.pqe, "check", *design.paths, "--no-cache", "--jobs", jobs, "--format", "json"]
    return run(command, exits=(0, 1, 2), cwd=design.folder)


def other_checks(settings: Settings) -> Iterator[Row]:
    """One check of each, on one thread."""
    unit = _unit(settings)
    yield Row("One unit, `synth` of picorv32", f"{unit:.1f} s", data={"seconds": unit})
    marocchino = settings.core_file("or1k_marocchino_top.v").parents[1]
    others = [_copied(settings, "MAROCCHINO", marocchino, ["verilog"], [])]
    others += [_cloned(settings, repository, commit, paths) for repository, (commit, paths) in OTHERS.items()]
    for design in others:
        done = _check(settings, design, 1)
        yield _cost(design, done, unit)
        yield _undecided(design, done)
        warnings = sum(finding["severity"] == "warning" for finding in done.json()["findings"])
        yield Row(f"Warnings on {design.name}", str(warnings))


def checks(settings: Settings) -> Iterator[Row]:
    unit = _unit(settings)
    yield Row("One unit, `synth` of picorv32", f"{unit:.1f} s", data={"seconds": unit})
    for design in designs(settings):
        rounds = [_round(settings, design) for _ in range(settings.repeats())]
        one = middle_run([it.one for it in rounds])
        if any(it.two.json() != one.json() for it in rounds):
            raise RuntimeError(f"the report on {design.name} depends on --jobs")
        yield _cost(design, one, unit)
        yield _undecided(design, one)
        yield _speedup(design, rounds)


def _round(settings: Settings, design: Design) -> Round:
    def check(jobs: int) -> Run:
        return _check(settings, design, jobs)

    return Round(check(1), check(2), statistics.mean(done.wall for done in on_each_core(check, [1, 1])))


def _speedup(design: Design, rounds: list[Round]) -> Row:
    speedups = [it.one.wall / it.two.wall for it in rounds]
    speedup = statistics.median(speedups)
    busy = statistics.median(it.two.cpu / it.two.wall for it in rounds)
    ceiling = statistics.median(2 * it.one.wall / it.side_by_side for it in rounds)
    return Row(
        f"Two threads against one, on {design.name}",
        f"{speedup:.2f}x ({min(speedups):.2f} to {max(speedups):.2f}), with {busy:.2f} cores busy; "
        f"two separate checks gain {ceiling:.2f}x",
        f"{LEAST_SPEEDUP}x",
        speedup >= LEAST_SPEEDUP,
        {"speedups": speedups, "busy": busy, "ceiling": ceiling},
    )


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
