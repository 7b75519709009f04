#!/usr/bin/env python3
"""Reruns the paper's experiments and times `pqe check`. docs/performance.md explains each row."""

import argparse
import dataclasses
import json
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import cactus
import checks
import edits
import elimination
import fifo
import invariants
import large
import symbolic
from harness import REPOSITORY, MissingData, Row, Settings

EXPERIMENTS: dict[str, Callable[[Settings], Iterator[Row]]] = {
    "fifo": fifo.race,
    "groups": elimination.groups,
    "second": elimination.second_group,
    "symbolic": symbolic.yields,
    "invariants": invariants.counts,
    "decide": invariants.against_abc,
    "synthesis": checks.against_synthesis,
    "scaling": checks.scaling,
    "large": large.checks,
    "others": large.other_checks,
    "edits": edits.latencies,
}
# `groups` includes the one, and the other needs many more clones.
BY_DEFAULT = [name for name in EXPERIMENTS if name not in ("second", "others")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=["quick", "full"], help="about 3 minutes, or about 45")
    parser.add_argument("--hwmcc", type=Path, metavar="DIR", help="binary AIGER circuits of HWMCC 2013")
    parser.add_argument("--cores", type=Path, metavar="DIR", help="where the pythondata-cpu packages are")
    parser.add_argument("--clones", type=Path, metavar="DIR", help="clones of public repositories, as OWNER+NAME")
    parser.add_argument("--only", nargs="+", choices=list(EXPERIMENTS), default=BY_DEFAULT)
    parser.add_argument("--pqe", type=Path, default=REPOSITORY / "target/release/pqe", help="the program to measure")
    parser.add_argument("--out", type=Path, default=REPOSITORY / "target/bench", metavar="DIR")
    args = parser.parse_args()
    if not args.pqe.is_file():
        parser.error(f"{args.pqe} does not exist; run `cargo build --release` first")
    args.out.mkdir(parents=True, exist_ok=True)

    rows: list[Row] = []
    skipped: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as scratch:
        hwmcc, cores, clones = (folder and folder.resolve() for folder in (args.hwmcc, args.cores, args.clones))
        settings = Settings(args.pqe.resolve(), hwmcc, cores, clones, args.mode == "quick", Path(scratch))
        for name in args.only:
            try:
                for row in EXPERIMENTS[name](settings):
                    print(describe(row), flush=True)
                    rows.append(row)
            except MissingData as reason:
                print(f"skipped {name}: {reason}", file=sys.stderr)
                skipped[name] = str(reason)
            save(args.out, args.mode, rows, skipped)
    print(f"wrote results.json and cactus.svg in {args.out}", file=sys.stderr)
    return 2 if skipped else 0


def describe(row: Row) -> str:
    verdict = f" [target {row.target}: {'met' if row.met else 'missed'}]" if row.target else ""
    return f"{row.work}: {row.measured}{verdict}"


def save(folder: Path, mode: str, rows: list[Row], skipped: dict[str, str]) -> None:
    machine = {"architecture": platform.machine(), "cores": os.cpu_count(), "load": os.getloadavg()[1]}
    table = [dataclasses.asdict(row) for row in rows]
    results = {"version": 1, "mode": mode, "machine": machine, "rows": table, "skipped": skipped}
    (folder / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    (folder / "cactus.svg").write_text(cactus.plot(rows))


if __name__ == "__main__":
    sys.exit(main())
