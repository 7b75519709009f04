"""From an edit in a whole processor to its warning, through `pqe lsp`."""

import re
import statistics
from collections.abc import Iterator
from pathlib import Path

from harness import Row, Settings, run
from large import Design, designs
from lsp_session import Session

MOST_SECONDS = 0.5

# A state that nothing leads to, to be put into any module that has a clock.
BUG = """
  localparam [1:0] BENCH_IDLE = 0, BENCH_BUSY = 1, BENCH_DONE = 2;
  reg [1:0] bench_state = BENCH_IDLE;
  always @(posedge {clock})
    case (bench_state)
      BENCH_IDLE: bench_state <= BENCH_BUSY;
      BENCH_BUSY: bench_state <= BENCH_IDLE;
      BENCH_DONE: bench_state <= BENCH_IDLE;
      default: bench_state <= BENCH_IDLE;
    endcase
"""
CLOCK = re.compile(r"^\s*always\w*\s*@\s*\(\s*posedge\s+(\w+)", re.MULTILINE)
# The statement, and the state that it leads to.
TRANSITION = re.compile(r"^\s*(\w*(?:state|fsm|_ns)\w*\s*<?=\s*([A-Z]\w+));", re.MULTILINE)


def latencies(settings: Settings) -> Iterator[Row]:
    deletions: list[float] = []
    for design in designs(settings):
        yield _row(f"A bug typed into a module of {design.name}", _type_bugs(settings, design))
        with Session(settings.pqe, design.folder) as session:
            for file in _files(settings, design):
                deletions += _time_edits(session, file, _without_a_transition(file))
        # Then `lost-state` compares each edit with the commit, beside the warnings.
        author = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"]
        for command in (["init"], ["add", "."], [*author, "commit", "-m", "The design"]):
            run(["git", *command], cwd=design.folder)
        yield _row(f"The same in git, on {design.name}", _type_bugs(settings, design))
    yield _row("A transition deleted from a state machine of any of them", deletions)


def _row(work: str, seconds: list[float]) -> Row:
    if not seconds:
        raise RuntimeError(f"{work}: no edit gave a warning")
    median = statistics.median(seconds)
    return Row(
        f"{work}, to its warning",
        f"median {1000 * median:.0f} ms, worst {1000 * max(seconds):.0f} ms, of {len(seconds)} edits",
        f"median under {1000 * MOST_SECONDS:.0f} ms",
        median < MOST_SECONDS,
        {"seconds": seconds},
    )


def _files(settings: Settings, design: Design) -> list[Path]:
    return design.files()[:: 3 if settings.quick else 1]


def _type_bugs(settings: Settings, design: Design) -> list[float]:
    seconds: list[float] = []
    with Session(settings.pqe, design.folder) as session:
        for file in _files(settings, design):
            seconds += _time_edits(session, file, _with_a_bug(file))
    return seconds


def _with_a_bug(file: Path) -> list[tuple[str, str]]:
    """A text for each module that has a clock, with the state that its warning names."""
    modules = file.read_text(errors="replace").split("\nendmodule")
    edits = []
    for at, module in enumerate(modules):
        if clock := CLOCK.search(module):
            edited = [*modules[:at], module + BUG.format(clock=clock[1]), *modules[at + 1 :]]
            edits.append(("\nendmodule".join(edited), "BENCH_DONE"))
    return edits


def _without_a_transition(file: Path) -> list[tuple[str, str]]:
    """The text without the middle one of the statements that are the only way into a state, if it has any."""
    text = file.read_text(errors="replace")
    only = [it for it in TRANSITION.finditer(text) if _is_only_way_into(it[2], text)]
    if not only:
        return []
    chosen = only[len(only) // 2]
    return [(text[: chosen.start(1)] + text[chosen.end(1) :], chosen[2])]


def _is_only_way_into(state: str, text: str) -> bool:
    """Whether one statement assigns the state, as such or as an arm of `?:`. Reset leads into an idle one."""
    ways_in = re.findall(rf"(?:[^=!]=|[?:])\s*{state}\s*[;:)]", text)
    return len(ways_in) == 1 and not re.search("idle|reset", state, re.IGNORECASE)


def _time_edits(session: Session, file: Path, edits: list[tuple[str, str]]) -> list[float]:
    name = str(file.relative_to(session.folder))
    original = file.read_text(errors="replace")
    times = []
    for text, state in edits:
        session.set_text(name, original)
        session.wait(lambda: session.state(name) != "checking")
        session.set_text(name, text)
        if seconds := _until_warning(session, name, state):
            times.append(seconds)
        else:
            print(f"  no warning of {state} in {name}")
    if edits:
        session.close(name)
    return times


def _until_warning(session: Session, name: str, state: str) -> float | None:
    def is_shown() -> bool:
        return any(f"`{state}`" in shown["message"] or f"::{state}`" in shown["message"] for shown in session.warnings(name))

    seconds = session.wait(lambda: is_shown() or session.state(name) != "checking")
    return seconds if is_shown() else None
