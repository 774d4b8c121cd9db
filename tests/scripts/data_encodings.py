#!/usr/bin/env python3
"""A data file reads the same in UTF-8 and UTF-16, and one in neither gets a clear message."""
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv[1])
BOM = "\ufeff"
MARKED = {"utf8": "utf-8", "utf16le": "utf-16-le", "utf16be": "utf-16-be"}
TEXT = "a(é).\nb('😀 日本').\n"
ADVICE = "; say what it is with the option `encoding`, as in encoding(iso_latin_1)\n"
READERS = {
    "read_file_to_string(f, X, []), write(X)": TEXT,
    "read_file_to_codes(f, X, []), format('~s', [X])": TEXT,
    "read_file_to_terms(f, X, []), writeq(X)": "[a(é),b('😀 日本')]",
    "open(f, read, S), read(S, _), read(S, X), writeq(X)": "b('😀 日本')",
    "open(f, read, S), read_line_to_string(S, _), read_line_to_string(S, X), write(X)":
        "b('😀 日本').",
    "see(f), repeat, get_char(C), ( C == end_of_file -> ! ; put_char(C), fail )": TEXT,
}


class DataEncodings(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = Path(folder.name) / "f"

    def run_goal(self, goal: str, given: bytes = b"") -> str:
        """What a goal writes, and then its messages."""
        result = subprocess.run([PROGRAM, "-g", goal], cwd=self.file.parent, input=given,
                                capture_output=True, timeout=60, check=False)
        return (result.stdout + result.stderr).decode()

    def test_every_reader_follows_the_mark(self) -> None:
        for name, codec in MARKED.items():
            self.file.write_bytes((BOM + TEXT).encode(codec))
            for goal, output in READERS.items():
                self.assertEqual(self.run_goal(goal), output, (name, goal))
            goal = "open(f, read, S), stream_property(S, encoding(E)), write(E)"
            self.assertEqual(self.run_goal(goal), name)

    def test_pairs_split_between_reads(self) -> None:
        for codec in MARKED.values():
            for start in ("", "a"):
                text = start + "😀" * 20000
                self.file.write_bytes((BOM + text).encode(codec))
                self.assertEqual(self.run_goal("read_file_to_string(f, X, []), write(X)"), text)

    def test_a_pipe_that_gives_a_byte_at_a_time(self) -> None:
        for codec in MARKED.values():
            for opening in ("S = user_input", "open('/dev/stdin', read, S)"):
                goal = opening + ", read_string(S, _, X), write(X)"
                with subprocess.Popen([PROGRAM, "-g", goal], stdin=subprocess.PIPE,
                                      stdout=subprocess.PIPE, bufsize=0) as process:
                    assert process.stdin
                    for byte in (BOM + "é😀").encode(codec):
                        time.sleep(0.02)
                        process.stdin.write(bytes([byte]))
                    self.assertEqual(process.communicate()[0].decode(), "é😀")

    def test_positions(self) -> None:
        goal = ("open(f, read, S), read_string(S, 10, _), stream_property(S, position(P)), "
                "read_string(S, _, _), set_stream_position(S, P), read_string(S, _, X), write(P-X)")
        for codec in MARKED.values():
            self.file.write_bytes((BOM + TEXT).encode(codec))
            size = len((BOM + TEXT[:10]).encode(codec))
            self.assertEqual(self.run_goal(goal), f"$stream_position(10,2,4,{size})-{TEXT[10:]}")

    def test_names_for_writing_and_reading(self) -> None:
        names = {"utf-16-le": ["utf16le", "unicode_le", "'UTF-16LE'"],
                 "utf-16-be": ["utf16be", "unicode_be", "'UTF-16BE'"]}
        for codec, spellings in names.items():
            for name in spellings:
                for bom, mark in (("true", BOM), ("false", "")):
                    goal = (f"open(f, write, S, [encoding({name}), bom({bom})]), write(S, 'é😀'), "
                            f"close(S), read_file_to_string(f, X, [encoding({name})]), write(X)")
                    self.assertEqual(self.run_goal(goal), "é😀")
                    self.assertEqual(self.file.read_bytes(), (mark + "é😀").encode(codec))

    def test_changing_the_encoding(self) -> None:
        self.file.write_bytes(b"\xff\xfeab")
        goal = "open(f, read, S), set_stream(S, type(binary)), get_byte(S, B), write(B)"
        self.assertEqual(self.run_goal(goal), "255")
        goal = "get_char(_), set_stream(user_input, encoding(iso_latin_1)), get_char(C), write(C)"
        self.assertEqual(self.run_goal(goal, b"a\xe9"), "é")

    def test_latin_1_is_explained(self) -> None:
        for line, column in ((b"b(caf\xe9).\n", 6), (b"b('caf\xe9').\n", 7)):
            self.file.write_bytes(b"a.\n" + line)
            for goal in READERS:
                self.assertEqual("error: " + self.run_goal(goal).partition("error: ")[2],
                                 f"error: f:2:{column}: this is not UTF-8" + ADVICE, goal)
        self.assertEqual(self.run_goal("peek_char(_)", b"\xe9a"),
                         "error: user_input:1:1: this is not UTF-8" + ADVICE)

    def test_the_error_terms(self) -> None:
        self.file.write_bytes(b"\xe9.\n")
        for reader, error in (
                ("get_char", "representation_error(character),context(get_char/2"),
                ("read", "syntax_error(invalid_utf8),context(read/2")):
            goal = f"open(f, read, S), catch({reader}(S, _), E, writeq(E))"
            self.assertEqual(self.run_goal(goal), f"error({error},undecodable(utf8,f,1,1)))")

    def test_broken_utf_16_and_utf_32(self) -> None:
        for content, problem in ((b"\xff\xfea\0\x3d\xd8b\0", "1:2: this is not UTF-16"),
                                 (b"\xff\xfea\0\x00\xdc", "1:2: this is not UTF-16"),
                                 (b"\xfe\xff\0a\0", "1:2: this is not UTF-16"),
                                 ((BOM + "a").encode("utf-32-le"), "1:1: this is not UTF-8")):
            self.file.write_bytes(content)
            self.assertEqual(self.run_goal("read_file_to_string(f, _, [])"),
                             f"error: f:{problem}{ADVICE}")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
