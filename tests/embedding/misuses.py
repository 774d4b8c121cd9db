"""Checks that misuses of the API do not compile, and say why: misuses.py COMPILER INCLUDE_DIR."""
import os
import re
import subprocess
import sys

PRELUDE = """#include <mgu/mgu.hpp>
struct Odd {};
enum class Side { left, right };
struct Made { explicit Made(int); int size() const; int n; };
template <> struct mgu::Convert<Made> : mgu::Fields<"made", &Made::n> {};
"""

# A statement, and a pattern for its error from either compiler.
MISUSES = [
    ('e.query("p(" + s + ")").exists();', "a goal must be a literal"),
    ("e.run(std::string_view(s));", "a goal must be a literal"),
    ("e.run(s.c_str());", "constant expression"),
    ('e.query("p");', "nodiscard"),
    ('auto q = e.query("p"); auto copy = q;', "deleted"),
    ('e.run("p(_1)", Odd());', "cannot make a term of this type"),
    ('e.query<Odd>("p(X)").first();', "cannot read this type"),
    ('e.query<std::string_view>("p(X)").first();', "a result must own its text"),
    ('e.define("p/1", [](auto) {});', "must state the types of its parameters"),
    ('e.define_each("p/1", [] { return 1; });', "needs a function that returns a range"),
    ('int n = mgu::parse("1");', "cannot convert|no viable conversion"),
    ('mgu::Names<int, "zero"> names;', "is for an enum"),
    ('mgu::Names<Side, "left", "left"> names;', "a different name for each value"),
    ('mgu::Fields<"made", &Made::size> fields;', "takes pointers to data members"),
    ('e.query<Made>("p(X)").first();', "has a default constructor"),
]
MOST_ERRORS_EACH = 2


def main(compiler: str, include: str) -> int:
    source = PRELUDE + "".join(
        f"void misuse{n}(mgu::Engine& e, std::string s) {{ {statement} }}\n"
        for n, (statement, _) in enumerate(MISUSES))
    report = subprocess.run(
        [compiler, "-std=c++20", "-fsyntax-only", "-Werror=unused-result", "-I", include,
         "-x", "c++", "-"],
        input=source, capture_output=True, text=True, check=False,
        env={**os.environ, "LC_ALL": "C"}).stderr
    errors = [line for line in report.splitlines() if " error: " in line]
    faults = [
        f"`{statement}` should fail with: {message}"
        for line, (statement, message) in enumerate(MISUSES, PRELUDE.count("\n") + 1)
        if f"<stdin>:{line}:" not in report or not any(re.search(message, e) for e in errors)]
    if len(errors) > MOST_ERRORS_EACH * len(MISUSES):
        faults.append(f"{len(MISUSES)} misuses gave {len(errors)} errors")
    if faults:
        print(report, *faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
