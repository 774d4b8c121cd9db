"""Dependencies point one way in lib/: a file calls only its own part and the parts before it.

The mgu command reads each file and translates its grammar rules. This script then follows every
body through control constructs and meta-arguments. Private predicates seldom declare their
meta-arguments, so those are inferred: an argument is one if a clause calls it.
"""
from __future__ import annotations

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ORDER = ["core", "library", "tabling", "constraints", "explaining"]

# A variable is a number, an atom or compound is [name, *arguments], and anything else is None.
Term = Any
Key = tuple[str, int]
# For each argument that is called: its position, and how many arguments it gains or "//".
Modes = set[tuple[int, Any]]

READER = r"""
file(Path) :- open(Path, read, In), findall(T, term(In, T), Terms), close(In), line(Terms).
term(In, Term) :-
    repeat, read(In, Read), ( Read == end_of_file -> !, fail ; expand_term(Read, Term) ).
system :-
    '$system_predicates'(All), line(All),
    findall(Modes, ( member(Name/Arity, All), functor(Head, Name, Arity), Head \= _:_,
                     predicate_property(system:Head, meta_predicate(Modes)) ), Declared),
    line(Declared).
line(Terms) :- term_variables(Terms, Vs), Row =.. [row|Terms], json(Vs, Row), nl.
json(Vs, T) :- var(T), !, once(( nth0(N, Vs, V), V == T )), write(N).
json(_, T) :- integer(T), !, format('["~d"]', [T]).
json(_, T) :- \+ callable(T), !, write(null).
json(Vs, T) :-
    T =.. [Name|Arguments], atom_codes(Name, Codes), write('["'),
    forall(member(C, Codes), ( C > 34, C =\= 92 -> put_code(C) ; format("\\u~|~`0t~16r~4+", [C]) )),
    write('"'), forall(member(A, Arguments), ( write(','), json(Vs, A) )), write(']').
"""

# Each of these, in a file of the core, must be reported.
PLANTED = [
    "p :- last(_, _).",
    "p :- ( true -> \\+ catch(true, _, why(true)) ; true ).",
    "p :- setof(X, Y^last(X, Y), _).",
    "p :- call(last, _, _).",
    "p --> [a], ( [] | blanks ).",
    "p :- phrase(([a], { true }, blanks), _).",
    "p :- q(last(_)). q(G) :- r(G). r(G) :- call(G, _).",
    "p :- G = last(_, _), once(G).",
    "p :- assertz((q :- last(_, _))).",
    "p :- '$lists':member_from(_, _, _).",
    "p :- system:last(_, _).",
    ":- initialization(last(_, _)).",
    "p :- '$planted_built_in'.",
    "p :- tnot(p).",
    "p :- defined_nowhere.",
]

# Only a part that makes sealed records can cause these to be called, and it defines them.
SOLVER_HOOKS = [("$sealed_bound", 2), ("$sealed_goals", 2)]


def key_of(term: Term) -> Key | None:
    return (term[0], len(term) - 1) if isinstance(term, list) else None


def items(term: Term) -> Iterator[Term]:
    """The members of a list or of a conjunction."""
    while key_of(term) in ((".", 2), (",", 2)):
        yield term[1]
        term = term[2]
    if term != ["[]"]:
        yield term


def indicator(term: Term) -> Key:
    return term[1][0], int(term[2][0]) + (2 if term[0] == "//" else 0)


def modes_of(head: Term) -> Modes:
    names = {"^": 0, "//": "//", **{str(count): count for count in range(11)}}
    return {(n, names[mode[0]]) for n, mode in enumerate(head[1:], 1) if mode[0] in names}


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        if isinstance(found := pending.pop(), list):
            yield found
            pending += found[1:]


@dataclass
class File:
    name: str
    part: str
    exports: set[Key] = field(default_factory=set)
    own: dict[Key, Modes] = field(default_factory=dict)
    clauses: list[tuple[Term, Term]] = field(default_factory=list)

    def add(self, term: Term) -> None:
        if key_of(term) != (":-", 1):
            head, body = term[1:] if key_of(term) == (":-", 2) else (term, ["true"])
            self.own.setdefault((head[0], len(head) - 1), set())
            self.clauses.append((head, body))
        elif key_of(goal := term[1]) == ("module", 2):
            self.exports = {indicator(item) for item in items(goal[2]) if item[0] != "op"}
        elif key_of(goal) == ("dynamic", 1):
            for item in items(goal[1]):
                self.own.setdefault(indicator(item), set())
        elif key_of(goal) == ("meta_predicate", 1):
            self.own.update({(head[0], len(head) - 1): modes_of(head) for head in items(goal[1])})
        else:
            self.clauses.append(([":-"], goal))


class Checker:
    def __init__(self, files: list[File], built_ins: dict[Key, str], declared: list[Term]) -> None:
        self.declared = {key_of(head): modes_of(head) for head in declared}
        self.files = files
        self.exporter = {key: file for file in files for key in file.exports}
        self.parts = {**built_ins, **{key: file.part for key, file in self.exporter.items()}}
        self.module_parts = {"$" + file.name: file.part for file in files}
        while self.infer_modes():
            pass

    def modes(self, file: File, key: Key) -> Modes:
        home = file if key in file.own else self.exporter.get(key)
        return home.own.get(key, set()) if home else self.declared.get(key, set())

    def calls(self, file: File, goal: Term, extra: Any) -> Iterator[tuple[Term, Any]]:
        """What a goal calls: each goal in full, and each variable with the mode of its call."""
        key = key_of(goal)
        if key is None:
            yield goal, extra
        elif key == (":", 2):
            # Any other module is the program's, or is checked where its name is written.
            if goal[1] in (["system"], ["$" + file.name]):
                yield from self.calls(file, goal[2], extra)
        elif extra == "//":
            if key[0] in (",", ";", "|", "->", "*->", "\\+", "{}"):
                for inner in goal[1:]:
                    yield from self.calls(file, inner, 0 if key[0] == "{}" else "//")
            elif key[0] not in (".", "[]", "!"):
                yield from self.calls(file, goal, 2)
        elif key == (">>", 2):
            yield goal + [None] * extra, 0
            parameters = goal[1][2] if key_of(goal[1]) == ("/", 2) else goal[1]
            yield from self.calls(file, goal[2], max(extra - len(list(items(parameters))), 0))
        else:
            goal = goal + [None] * extra
            yield goal, 0
            for position, mode in list(self.modes(file, (goal[0], len(goal) - 1))):
                yield from self.calls(file, goal[position], mode)
            if goal[0] in ("assert", "asserta", "assertz"):
                for rule in subterms(goal[1]):
                    if key_of(rule) == (":-", 2):
                        yield from self.calls(file, rule[2], 0)

    def body_calls(self, file: File, body: Term) -> list[tuple[Term, Any]]:
        """Follows `Goal = ..., call(Goal)` too."""
        found = list(self.calls(file, body, 0))
        equations = [goal for goal, _ in found if key_of(goal) == ("=", 2)]
        return found + [call for goal, mode in found if isinstance(goal, int)
                        for _, left, right in equations if left == goal
                        for call in self.calls(file, right, mode)]

    def infer_modes(self) -> bool:
        has_grown = False
        for file in self.files:
            for head, body in file.clauses:
                known = file.own.get((head[0], len(head) - 1), set())
                for goal, mode in self.body_calls(file, body):
                    if isinstance(goal, int) and goal in head:
                        has_grown |= (head.index(goal), mode) not in known
                        known.add((head.index(goal), mode))
        return has_grown

    def faults(self, file: File) -> list[str]:
        needs: dict[str, str | None] = {}
        for _, body in file.clauses:
            for goal, _ in self.body_calls(file, body):
                if (key := key_of(goal)) and key not in file.own:
                    needs[f"{key[0]}/{key[1]}"] = self.parts.get(key)
            for term in subterms(body):
                if key_of(term) == (":", 2) and (module := key_of(term[1])):
                    needs[f"the module {module[0]}"] = self.module_parts.get(module[0], "core")
        allowed = ORDER[:ORDER.index(file.part) + 1]
        return [f"lib/{file.part}/{file.name}.pl calls {name}, which "
                + (f"is in the part {part}" if part else "nothing defines")
                for name, part in sorted(needs.items()) if part not in allowed]


def built_in_parts(system: list[Term]) -> dict[Key, str]:
    """A row does not show its arity, so a name belongs to the first part that has a row for it."""
    homes: dict[str, str] = {}
    for part in ORDER:
        folder = ROOT / "interp" / ("builtins" if part == "core" else f"parts/{part}")
        for path in folder.rglob("*.cpp"):
            text = path.read_text(encoding="utf-8")
            for name in re.findall(r'\b\w*builtin<[^";]*>\(\s*"([^"]+)"', text):
                homes.setdefault(name.replace("\\\\", "\\"), part)
    # The few rows of another form, such as those of call/N, are the core's.
    return {key: homes.get(key[0], "core") for key in map(indicator, system)}


def main() -> int:
    paths = sorted((ROOT / "lib").rglob("*.pl"))
    faults = [f"{path.relative_to(ROOT)} is in no part's folder, or its name is not unique"
              for path in paths if path.parent not in [ROOT / "lib" / part for part in ORDER]
              or [other.name for other in paths].count(path.name) > 1]
    faults += [f"lib/{part} has no files" for part in ORDER
               if not any(path.parent.name == part for path in paths)]
    if faults:
        print("\n".join(faults))
        return 1

    with tempfile.TemporaryDirectory() as scratch:
        planted = [Path(scratch, "core", f"planted{n}.pl") for n in range(len(PLANTED))]
        planted[0].parent.mkdir()
        for path, text in zip(planted, PLANTED):
            path.write_text(text + "\n", encoding="utf-8")
        reader = Path(scratch, "reader.pl")
        reader.write_text(READER, encoding="utf-8")
        names = json.dumps([str(path) for path in paths + planted], ensure_ascii=False)
        output = subprocess.run([sys.argv[1], str(reader), "-g", f"system, maplist(file, {names})"],
                                stdout=subprocess.PIPE, check=True, encoding="utf-8").stdout

    system, declared, *contents = (json.loads(line)[1:] for line in output.splitlines())
    files = [File(path.stem, path.parent.name) for path in paths + planted]
    for file, terms in zip(files, contents):
        for term in terms:
            file.add(term)
    built_ins = {**built_in_parts(system), ("$planted_built_in", 0): "library"}
    checker = Checker(files, built_ins, declared)
    for hook in SOLVER_HOOKS:
        if hook in checker.parts:
            checker.parts[hook] = "library"
    faults = [fault for file in files[:len(paths)] for fault in checker.faults(file)]
    faults += [f"this check overlooks the fault in: {text}"
               for file, text in zip(files[len(paths):], PLANTED) if not checker.faults(file)]
    print("\n".join(faults) or f"{len(paths)} files keep to their parts")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
