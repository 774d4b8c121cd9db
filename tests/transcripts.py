#!/usr/bin/env python3
"""Runs the shell transcripts in some files, and compares what the commands print.

A line `$ command` is run from the root of the checkout, with mgu on the path and $TMP an empty
folder that lasts for the file. The lines after it are its output and errors, then `[N]` if its
status is not 0. In Markdown, only ```console blocks count.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def transcript_lines(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").split("\n")
    if path.suffix != ".md":
        return [line for line in lines if not line.startswith("#")]
    kept = []
    inside = False
    for line in lines:
        if line.startswith("```"):
            inside = line == "```console"
        elif inside:
            kept.append(line)
    return kept


def cases(path: Path) -> list[tuple[str, list[str]]]:
    found: list[tuple[str, list[str]]] = []
    for line in transcript_lines(path):
        if line.startswith("$ "):
            found.append((line[2:], []))
        elif found:
            found[-1][1].append(line)
    return found


def run(command: str, environment: dict[str, str]) -> str:
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], cwd=ROOT, env=environment, timeout=300,
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    text = result.stdout.decode(errors="replace").replace(environment["TMP"], "$TMP").rstrip("\n")
    return (text + (f"\n[{result.returncode}]" if result.returncode else "")).lstrip("\n")


def main(program: str, paths: list[str]) -> int:
    passed = failed = 0
    search_path = f"{Path(program).resolve().parent}:{os.environ['PATH']}"
    for path in map(Path, paths):
        with tempfile.TemporaryDirectory() as folder:
            environment = dict(os.environ, PATH=search_path, TMP=folder)
            for command, lines in cases(path):
                wanted = "\n".join(lines).strip("\n")
                got = run(command, environment)
                if got == wanted:
                    passed += 1
                else:
                    failed += 1
                    print(f"{path}: $ {command}\n--- wanted\n{wanted}\n--- got\n{got}\n")
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
