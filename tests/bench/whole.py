#!/usr/bin/env python3
"""Times whole runs of the programs in whole/, with starting and loading, beside SWI-Prolog.

usage: whole.py PATH_OF_MGU [REPEAT]

A time is CPU seconds, the best of REPEAT runs (3). It fails if a program's output differs.
"""
import resource
import statistics
import subprocess
import sys
from pathlib import Path


def cpu_seconds_so_far() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str]) -> tuple[float, str]:
    before = cpu_seconds_so_far()
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    return cpu_seconds_so_far() - before, done.stdout


def main(mgu: str, repeat: str = "3") -> None:
    systems = [[mgu], [mgu, "--no-native"], ["swipl", "-O", "-t", "halt"]]
    ratios: list[list[float]] = []
    print(f"{'program':16}{'mgu s':>8}{'interpreted':>13}{'swi':>8}")
    for program in sorted(Path(__file__).resolve().with_name("whole").glob("*.pl")):
        # The systems take turns, so that a slow spell of the machine falls on all of them.
        rounds = [[run([*system, "-g", "main", str(program)]) for system in systems]
                  for _ in range(int(repeat))]
        if len({output for results in rounds for _, output in results}) != 1:
            sys.exit(f"{program.name}: the systems print different things")
        own, interpreted, swi = (min(column)[0] for column in zip(*rounds))
        ratios.append([interpreted / own, swi / own])
        print(f"{program.stem:16}{own:8.2f}{interpreted / own:13.2f}{swi / own:8.2f}", flush=True)
    means = [statistics.geometric_mean(column) for column in zip(*ratios)]
    print(f"{'geometric mean':24}{means[0]:13.2f}{means[1]:8.2f}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
