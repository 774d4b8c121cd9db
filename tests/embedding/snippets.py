"""Joins the code blocks of a page into one program: snippets.py PAGE OUTPUT.cpp, or OUTPUT.c.

A block that starts with #include, struct, enum or static goes at file scope, and the rest go in
main(), in order.
"""
import re
import sys
from pathlib import Path


def program(page: Path, language: str) -> str:
    text = page.read_text(encoding="utf-8")
    declarations: list[str] = []
    statements: list[str] = []
    for block in re.finditer(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        line = text.count("\n", 0, block.start(1)) + 1
        is_declaration = block[1].startswith(("#include", "struct", "enum", "static "))
        place = declarations if is_declaration else statements
        place.append(f'#line {line} "{page}"\n{block[1]}')
    if not statements:
        sys.exit(f"{page} has no {language} blocks to run")
    return "".join(["#undef NDEBUG\n", *declarations, "int main(void) {\n", *statements, "}\n"])


if __name__ == "__main__":
    output = Path(sys.argv[2])
    output.write_text(program(Path(sys.argv[1]), output.suffix[1:]), encoding="utf-8")
