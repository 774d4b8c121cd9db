#!/usr/bin/env python3
"""Loading, lookup, CSV and start-up beside SWI-Prolog, and how they grow: scale.py PATH_OF_MGU."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

LOOKUPS = """
lookups(N) :-
    forall(between(1, N, I), ( J is 3 * I, K is -I, assertz(row(I, J, K)) )),
    row(1, _, _), row(_, 3, _), row(_, _, -1), !,
    T0 is cputime,
    forall(between(1, 200000, R), ( I is R * 7919 mod N + 1, J is 3 * I, K is -I,
                                    row(I, _, _), row(_, J, _), row(_, _, K) )),
    T is (cputime - T0) * 1.0e9 / 600000,
    format("lookup among ~D facts: ~0f ns~n", [N, T]).
"""


def cost(command: list[str], repeat: int) -> tuple[float, float]:
    """The least CPU seconds of some runs, and peak MiB."""
    runs = []
    for _ in range(repeat):
        with subprocess.Popen(command, stdin=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{command} failed")
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(runs)


def write_facts(path: Path, count: int) -> None:
    with path.open("w", encoding="utf-8") as out:
        for n in range(count):
            out.write(f"edge(n{n}, n{n * 31 % count}, {n}, 'Label {n}', [a,f(c)]).\n")


def compare_csv(mgu: str, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as out:
        for n in range(1_500_000):
            out.write(f"{n},2024-{n % 12 + 1:02}-{n % 28 + 1:02},customer {n % 100_003},"
                      f'"Street {n % 977}, flat {n % 13}",{n * 7919 % 100_000 / 100},north\r\n')
    goal = f"forall(csv_read_file_row('{path}', _, []), true)"
    seconds, memory = cost([mgu, "-g", goal], 1)
    swi_seconds, swi_memory = cost(["swipl", "-g", goal, "-t", "halt"], 1)
    print(f"{path.stat().st_size / 1e6:.0f} MB of CSV, row by row: {seconds:.2f} s, "
          f"{memory:.0f} MiB; swipl takes {swi_seconds / seconds:.1f} times as long, "
          f"in {swi_memory:.0f} MiB")


def main(mgu: str) -> None:
    ours = cost([mgu, "-g", "true"], 20)[0]
    theirs = cost(["swipl", "-g", "true", "-t", "halt"], 20)[0]
    print(f"start-up: {ours * 1000:.1f} ms; swipl takes {theirs / ours:.1f} times as long")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "facts.pl")
        write_facts(path, 200_000)
        seconds, memory = cost([mgu, str(path), "-g", "true"], 3)
        swi_seconds, swi_memory = cost(["swipl", "-g", "true", "-t", "halt", str(path)], 3)
        print(f"200,000 facts: {seconds:.2f} s, {memory:.0f} MiB; swipl takes "
              f"{swi_seconds / seconds:.1f} times as long, in {swi_memory:.0f} MiB")
        write_facts(path, 2_000_000)
        more_seconds, more_memory = cost([mgu, str(path), "-g", "true"], 3)
        print(f"2,000,000 facts: {more_seconds / seconds:.1f} times the time, "
              f"{more_memory / memory:.1f} times the memory", flush=True)
        path.write_text(LOOKUPS, encoding="utf-8")
        for count in (100_000, 1_000_000):
            subprocess.run([mgu, str(path), "-g", f"lookups({count})"], check=True)
        compare_csv(mgu, Path(folder, "rows.csv"))


if __name__ == "__main__":
    main(sys.argv[1])
