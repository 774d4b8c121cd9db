"""Dependencies point one way: a folder includes only the folders before it."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ORDER = ["runtime/platform", "runtime/term", "runtime/unify", "runtime/arith", "runtime/database",
         "runtime/machine", "interp/syntax", "interp/compile", "interp/io", "interp/load",
         "interp/messages", "interp/builtins", "interp/parts", "interp/api"]
# Each of these may use the core's runtime, and only a part's built-ins may use it.
RUNTIME_PARTS = ["runtime/tabling", "runtime/constraints", "runtime/native"]
# It stands in for a standard header, so every layer may use it.
STOP_TOKEN = "mgu/stop_token.hpp"


def layer_of(folder: str) -> str:
    return "/".join(folder.split("/")[:2])


def allowed(folder: str) -> list[str]:
    if folder in RUNTIME_PARTS:
        return allowed("runtime/machine") + [folder]
    if folder in ORDER:
        public = ["mgu"] if folder.startswith("interp") else []
        parts = RUNTIME_PARTS + ["interp/c"] if folder == "interp/parts" else []
        return ORDER[:ORDER.index(folder) + 1] + public + parts
    return ["mgu", folder] if folder in ("interp/c", "interp/cli") else ["mgu"]


def main() -> int:
    paths = [path for top in ("runtime", "interp", "examples")
             for pattern in ("*.[ch]pp", "*.[ch]") for path in (ROOT / top).rglob(pattern)]
    faults = []
    for path in paths:
        folder = layer_of(path.parent.relative_to(ROOT).as_posix())
        for name in re.findall(r'#include ["<]([^">]+)[">]', path.read_text(encoding="utf-8")):
            home = layer_of(name.rpartition("/")[0])
            is_ours = home.split("/")[0] in ("runtime", "interp", "mgu")
            is_standard = "." not in name or name in ("stddef.h", "stdint.h")
            is_foreign = folder == "interp/include" and not is_ours and not is_standard
            if is_foreign or (is_ours and home not in allowed(folder) and name != STOP_TOKEN):
                faults.append(f"{path.relative_to(ROOT)} must not include {name}")
    print("\n".join(faults) or f"{len(paths)} files keep to their layers")
    return 1 if faults or len(paths) < 100 else 0


if __name__ == "__main__":
    sys.exit(main())
