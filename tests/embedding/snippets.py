"""Joins the C++ blocks of a page into one program: snippets.py PAGE OUTPUT.

A block that starts with #include, struct or enum goes at file scope, and the rest go in main(),
in order.
"""
import re
import sys
from pathlib import Path


def program(page: Path) -> str:
    text = page.read_text(encoding="utf-8")
    declarations: list[str] = []
    statements: list[str] = []
    for block in re.finditer(r"^```cpp\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        line = text.count("\n", 0, block.start(1)) + 1
        is_declaration = block[1].startswith(("#include", "struct", "enum"))
        place = declarations if is_declaration else statements
        place.append(f'#line {line} "{page}"\n{block[1]}')
    if not statements:
        sys.exit(f"{page} has no C++ to run")
    return "".join(["#undef NDEBUG\n", *declarations, "int main() {\n", *statements, "}\n"])


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(program(Path(sys.argv[1])), encoding="utf-8")
