"""The abbreviated text of lib/core/ that the build embeds reads as the files themselves do."""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EMBEDDED_FILE = re.compile(r'\{"(\w+)", R"mgu\(.*?\)mgu", R"mgu\((.*?)\)mgu"\}', re.DOTALL)
PRINT_CLAUSES = "repeat, read(Clause), write_canonical(Clause), nl, Clause == end_of_file, !"


def clauses(text: str) -> list[str]:
    return subprocess.run([sys.argv[1], "-g", PRINT_CLAUSES], input=text, text=True, check=True,
                          capture_output=True, timeout=60).stdout.splitlines()


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "core_files.cpp"
        subprocess.run(["cmake", f"-DROOT={ROOT}", "-DPART=core", f"-DOUTPUT={output}",
                        "-P", ROOT / "cmake/embed.cmake"], check=True)
        embedded = dict(EMBEDDED_FILE.findall(output.read_text()))
    paths = sorted((ROOT / "lib/core").glob("*.pl"))
    assert paths and sorted(embedded) == sorted(path.stem for path in paths)
    for path in paths:
        written = clauses(path.read_text())
        assert len(written) > 1
        for short, full in zip(clauses(embedded[path.stem]), written):
            assert short == full, f"{path.name}: {full} is embedded as {short}"
    return 0


if __name__ == "__main__":
    sys.exit(main())
