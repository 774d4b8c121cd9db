"""Every kind of --json output parses, Graphviz accepts every kind of --dot output, users' text
stays text in all forms, and huge searches give small output."""
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

PROGRAM = str(Path(__file__).resolve().parent.parent / "properties" / "mistakes.pl")
AWKWARD = r"""'a"b\\c\n{\e[31m'"""
AWKWARD_TEXT = r"""'a"b\\c\n{"""
DOUBLING = "f({}) = f({})".format(",".join(f"X{n + 1}" for n in range(40)),
                                  ",".join(f"g(X{n},X{n})" for n in range(40)))

EQUATIONS = ["f(g(X),Y,Z) = f(g(Y),a,f(Y))", "f(a,X) = f(X,b)", "X = f(Y), Y = g(X)", "X = X",
             f"{AWKWARD}(X) = {AWKWARD}('<b>&amp;')", DOUBLING]
QUERIES = ["single(tom), size([a], N)", "happy(john)", "single(X)", "first_is_tom(X)", "len([], _)",
           "outer(X)", "caught(X)", "X = f(X)", "doubled(40, X)", f"{AWKWARD}(X)", f"{AWKWARD}(a)",
           f"throw({AWKWARD})", "dif(X, bob), married(X)", "numlist(1, 300, L), len(L, _)"]


def output(*arguments: str) -> str:
    result = subprocess.run([sys.argv[1], PROGRAM, *arguments], capture_output=True, text=True,
                            check=False)
    assert result.stdout and not result.stderr, (arguments, result.stderr)
    assert len(result.stdout) < 300_000, arguments
    assert all(char >= " " or char == "\n" for char in result.stdout), arguments
    return result.stdout


def drawn_text(*arguments: str) -> str:
    svg = subprocess.run(["dot", "-Tsvg"], input=output("--dot", *arguments), capture_output=True,
                         text=True, check=True)
    labels = ElementTree.fromstring(svg.stdout).iter("{http://www.w3.org/2000/svg}text")
    return "\n".join(label.text or "" for label in labels)


def check_unify(equation: str) -> None:
    assert (AWKWARD in equation) == (AWKWARD_TEXT in drawn_text("--unify", equation))
    for algorithm in "herbrand", "stack", "recursive":
        arguments = "--unify", equation, "--steps", algorithm
        report = json.loads(output("--json", *arguments))
        assert ("mgu" if report["unifiable"] else "reason") in report
        assert all(list(step) == ["rule", "equation", "pending", "bindings"]
                   for step in report["steps"])
        assert (equation == DOUBLING) == ("cut_off" in report) == ("cut off" in output(*arguments))


def check_query(query: str) -> None:
    for question in "--why", "--why-not", "--tree":
        text = output(question, query)
        root = json.loads(output("--json", question, query))
        assert root.get("goal", root.get("goals")) in text and "children" in root
        assert (AWKWARD in query) == (AWKWARD_TEXT in text)
        if question != "--why-not":
            assert (AWKWARD in query) == (AWKWARD_TEXT in drawn_text(question, query))


for each in EQUATIONS:
    check_unify(each)
for each in QUERIES:
    check_query(each)
assert "'<b>&amp;'" in drawn_text("--why", "X = '<b>&amp;'")
assert "clash" in drawn_text("--unify", "f(a) = f(b)").split()
assert json.loads(output("--json", "--why-not", "loop"))["kind"] == "cut_off"
assert "[cut off]" in drawn_text("--tree", "between(1, inf, X), X < 0", "--max-nodes", "20")
