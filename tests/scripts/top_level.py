#!/usr/bin/env python3
"""Uses the top level through a pseudo-terminal, as a person would."""
import fcntl
import os
import pty
import select
import signal
import struct
import sys
import tempfile
import termios
import time
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv[1])
PATIENCE = 60
UP = "\x1b[A"
CONTROL_C = "\x03"
CONTROL_D = "\x04"
CONTROL_Z = "\x1a"
RULES = """\
colour(red).
colour(green).
colour(blue).
warm(X) :- colour(X), X == red.
spin :- writeln(spinning), flush_output, repeat, fail.
"""


class Session:
    def __init__(self, home: Path, *arguments: str, program: str = PROGRAM) -> None:
        self.unread = b""
        self.process, self.terminal = pty.fork()
        if self.process == 0:
            os.chdir(home)
            environment = dict(os.environ, HOME=str(home), TERM="xterm", LC_ALL="C", NO_COLOR="")
            os.execvpe(program, [program, *arguments], environment)

    def expect(self, text: str) -> str:
        """Waits for some text, and gives what came before it."""
        wanted = text.encode()
        while wanted not in self.unread:
            if not select.select([self.terminal], [], [], PATIENCE)[0]:
                raise AssertionError(f"waited for {text!r}, got {self.unread!r}")
            more = os.read(self.terminal, 65536)
            if not more:
                raise OSError(f"waited for {text!r}, but mgu ended after {self.unread!r}")
            self.unread += more.replace(b"\r", b"")
        before, _, self.unread = self.unread.partition(wanted)
        return before.decode()

    def press(self, keys: str) -> None:
        os.write(self.terminal, keys.encode())

    def is_running(self) -> bool:
        """libedit misses a Ctrl-C that comes in the instant before it starts to wait for a key."""
        status = Path(f"/proc/{self.process}/stat")
        return status.exists() and status.read_text().rpartition(") ")[2].startswith("R")

    def answer(self, prompt: str, keys: str) -> str:
        """Types once the prompt is shown and the terminal is taking single keys."""
        before = self.expect(prompt)
        deadline = time.monotonic() + PATIENCE
        while termios.tcgetattr(self.terminal)[3] & termios.ICANON or self.is_running():
            assert time.monotonic() < deadline, f"no key is read after {prompt!r}"
            time.sleep(0.001)
        self.press(keys)
        return before

    def ask(self, query: str) -> None:
        self.answer("?- ", query + "\n")
        self.expect("\n")

    def status(self) -> int:
        try:
            self.expect("\0")
        except OSError:
            pass  # the other side has closed
        status = os.waitpid(self.process, 0)[1]
        self.process = 0
        return os.waitstatus_to_exitcode(status)

    def close(self) -> None:
        if self.process:
            os.kill(self.process, signal.SIGKILL)
            os.waitpid(self.process, 0)
        os.close(self.terminal)


class TopLevel(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.home = Path(folder.name)
        (self.home / "rules.pl").write_text(RULES)
        self.mgu = self.start("rules.pl")

    def start(self, *arguments: str, program: str = PROGRAM) -> Session:
        session = Session(self.home, *arguments, program=program)
        self.addCleanup(session.close)
        return session

    def check(self, query: str, output: str) -> None:
        self.mgu.ask(query)
        self.assertEqual(self.mgu.expect("\n\n"), output)

    def test_banner_and_leaving(self) -> None:
        self.assertIn("halt. to leave", self.mgu.answer("?- ", CONTROL_D))
        self.assertEqual(self.mgu.status(), 0)
        quiet = self.start("-q", "-g", "write(first)", "-i")
        self.assertEqual(quiet.answer("?- ", "halt(4).\n"), "first\n")
        self.assertEqual(quiet.status(), 4)

    def test_no_prompt_after_the_last_answer(self) -> None:
        self.mgu.ask("colour(X).")
        self.mgu.answer("X = red ", ";")
        self.mgu.answer(";\nX = green ", " ")
        self.assertEqual(self.mgu.expect("\n\n"), ";\nX = blue.")
        self.check("colour(pink).", "false.")
        self.check("write(hi).", "hi\ntrue.")

    def test_enter_stops_and_failure_ends(self) -> None:
        self.mgu.ask("colour(X).")
        self.mgu.answer("X = red ", "\n")
        self.assertEqual(self.mgu.expect("\n\n"), ".")
        self.mgu.ask("warm(X).")
        self.mgu.answer("X = red ", ";")
        self.assertEqual(self.mgu.expect("\n\n"), ";\nfalse.")

    def test_several_lines(self) -> None:
        self.mgu.ask("X = [a,")
        self.mgu.answer("|    ", "'é. '].\n")
        self.mgu.expect("X = [a,'é. '].\n")

    def test_history_lasts(self) -> None:
        self.check("X is 6 * 7.", "X = 42.")
        self.check(UP, "X = 42.")
        self.mgu.answer("?- ", CONTROL_D)
        self.assertEqual(self.mgu.status(), 0)
        self.mgu = self.start()
        self.check(UP, "X = 42.")

    def test_history_is_shared(self) -> None:
        first, second = self.mgu, self.start()
        second.answer("?- ", "")
        self.check("X = first.", "X = first.")
        second.press("X = second.\n")
        second.expect("X = second.\n\n")
        first.ask("X = third.")
        first.expect("\n\n")
        self.mgu = self.start()
        self.check(UP * 2, "X = second.")
        self.check(UP * 4, "X = first.")

    def test_history_keeps_a_break_in_quotes(self) -> None:
        self.mgu.ask('X = "a\\')
        self.mgu.answer("|    ", 'b".\n')
        self.mgu.expect('X = "ab".\n')
        for session in (self.mgu, self.start()):
            session.ask(UP)
            session.expect('X = "ab".\n')

    def test_editing_keys(self) -> None:
        for home, end in (("[1~", "[4~"), ("[7~", "[8~"), ("[H", "[F"), ("OH", "OF")):
            self.check(f"= \x1b{home}X \x1b{end}1.", "X = 1.")
        for left, right in (("[1;5D", "[1;5C"), ("[1;3D", "[1;3C"), ("Od", "Oc")):
            self.check(f"X = f(bc).\x1b{left}\x1b{left}a\x1b{right}d", "X = f(abcd).")
        self.check("ZX = \x1b[5~\x1b[2~\x1b[15~2.\x1b[1~\x1b[3~", "X = 2.")

    def test_a_whole_key_is_read(self) -> None:
        for key in (UP, "\x1b[1;5D", "\x1bOP", "\x1b", "Ļ"):
            self.mgu.ask("colour(X).")
            self.mgu.answer("X = red ", key)
            self.assertEqual(self.mgu.expect("\n\n"), ".")
            self.check("X = 1.", "X = 1.")
        self.mgu.ask("write(key), get_single_char(A), get_single_char(B), get_single_char(C).")
        self.mgu.answer("key", UP)
        self.mgu.expect("A = 27, B = 91, C = 65.")

    def test_resizing(self) -> None:
        def resize(columns: int) -> None:
            fcntl.ioctl(self.mgu.terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))

        resize(40)
        self.check("true.", "true.")
        self.mgu.answer("?- ", "X = ")
        self.mgu.expect("X = ")
        resize(200)
        self.mgu.press("a" * 100 + ".\n")
        self.assertIn("a" * 100, self.mgu.expect(".\n"))

    def test_suspending(self) -> None:
        def suspend_and_resume(keys: str) -> None:
            self.mgu.expect("Stopped")
            self.mgu.press("fg\n")
            self.mgu.expect("rules.pl\n")  # the shell names the job as it stops, and as it resumes
            self.mgu.answer("rules.pl\n", keys)

        self.mgu = self.start("--norc", "--noediting", "-i", program="bash")
        self.mgu.press(f"'{PROGRAM}' rules.pl\n")
        self.check("X = 1.", "X = 1.")
        self.mgu.answer("?- ", CONTROL_Z)
        suspend_and_resume(UP + "\n")
        self.mgu.expect("\nX = 1.\n\n")
        self.mgu.ask("colour(X).")
        self.mgu.answer("X = red ", CONTROL_Z)
        suspend_and_resume(";")
        self.mgu.expect("X = green ")

    def test_a_program_that_reads_obeys_the_time_limit(self) -> None:
        self.mgu = self.start("--time", "1")
        self.mgu.ask("read(X).")
        self.mgu.answer("|: ", "unfinished")
        self.mgu.expect("the limit on time is reached")
        self.check("X = 1.", "X = 1.")

    def test_completion(self) -> None:
        self.check("colo\t(blue), atom_len\t(abc, N).", "N = 3.")
        self.mgu.answer("?- ", "atom_c\t")
        self.mgu.expect("atom_chars  atom_codes  atom_concat")

    def test_interrupt_keeps_the_database(self) -> None:
        self.mgu.ask("assertz(kept(1)), catch(spin, _, true).")
        self.mgu.expect("spinning\n")
        self.mgu.press(CONTROL_C)
        self.mgu.expect("interrupted")
        self.check("kept(X).", "X = 1.")

    def test_interrupt_drops_what_was_typed(self) -> None:
        self.mgu.ask("foo(a,")
        self.mgu.answer("|    ", CONTROL_C)
        self.check("X = 1.", "X = 1.")
        self.mgu.ask("read(X).")
        self.mgu.answer("|: ", CONTROL_C)
        self.check("X = 2.", "X = 2.")

    def test_errors_are_coloured_and_survived(self) -> None:
        self.mgu.ask("color(X).")
        self.mgu.expect("\x1b[1;31merror:\x1b[0m unknown procedure color/1; did you mean colour/1?")
        self.mgu.ask("foo(a b).")
        self.mgu.expect("1 | foo(a b).")
        self.mgu.ask("halt.")
        self.assertEqual(self.mgu.status(), 0)

    def test_make(self) -> None:
        self.check("colour(blue).", "true.")
        (self.home / "rules.pl").write_text("colour(pink).\n")
        os.utime(self.home / "rules.pl", (1, 1))
        self.check("make.", "true.")
        self.check("colour(X).", "X = pink.")

    def test_typed_clauses(self) -> None:
        self.mgu.ask("[user].")
        self.mgu.answer("|: ", "size(big).\n")
        self.mgu.answer("|: ", CONTROL_D)
        self.mgu.expect("true.")
        self.check("size(X).", "X = big.")

    def test_a_program_reads(self) -> None:
        self.mgu.ask("read(X), read(Y).")
        self.mgu.answer("|: ", "one.\n")
        self.mgu.answer("|: ", "two.\n")
        self.mgu.expect("X = one, Y = two.")
        self.mgu.ask("read_line_to_string(user_input, S).")
        self.mgu.answer("|: ", "a line\n")
        self.mgu.expect('S = "a line".')

    def test_long_answers(self) -> None:
        self.mgu.ask("numlist(1, 500, L).")
        self.assertNotIn("499", self.mgu.answer("[w: whole] ", "w"))
        self.mgu.expect(",499,500].\n")

    def test_help(self) -> None:
        self.mgu.ask("help(append/3).")
        self.assertRegex(self.mgu.expect("true."), r"^append\(\?\w+, \?\w+, \?\w+\)\n    \S.*\n$")

    def test_tracer(self) -> None:
        self.mgu.ask("trace, warm(red).")
        self.mgu.answer("Call: (1) warm(red) ? ", "c")
        self.mgu.answer("Call: (2) colour(red) ? ", "a")
        self.mgu.expect("aborted")
        self.mgu.ask("trace, warm(pink).")
        self.mgu.answer("Call: (1) warm(pink) ? ", "s")
        self.assertNotIn("colour", self.mgu.answer("Fail: (1) warm(pink) ? ", "\n"))
        self.mgu.expect("false.")
        self.check("notrace.", "true.")
        self.check("colour(blue).", "true.")

    def ports(self, *steps: tuple[str, str]) -> None:
        """Each port is the next thing shown, after the name of the key before it."""
        for port, key in steps:
            self.assertNotIn(":", self.mgu.answer(f"{port} ? ", key))

    def test_leaping_is_silent_up_to_a_spy_point(self) -> None:
        self.check("spy(colour/1).", "% Spy point on colour/1\ntrue.")
        self.mgu.ask("warm(blue).")
        self.ports(("* Call: (2) colour(blue)", "l"), ("* Exit: (2) colour(blue)", "c"),
                   ("Call: (2) blue==red", "l"), ("* Redo: (2) colour(blue)", "-"),
                   ("Redo: (2) colour(blue)", "l"))
        self.assertEqual(self.mgu.expect("false."), "leap\n")
        self.check("warm(red).", "true.")

    def test_retry_and_fail(self) -> None:
        self.mgu.ask("trace, warm(red).")
        self.ports(("Call: (1) warm(red)", "c"), ("Call: (2) colour(red)", "f"),
                   ("Fail: (2) colour(red)", "r"), ("Call: (2) colour(red)", "r"),
                   ("Call: (2) colour(red)", " "), ("Exit: (2) colour(red)", "c"),
                   ("Call: (2) red==red", "s"), ("Exit: (2) red==red", "c"),
                   ("Exit: (1) warm(red)", "r"), ("Call: (1) warm(red)", "s"),
                   ("Exit: (1) warm(red)", "f"), ("Fail: (1) warm(red)", "c"))
        self.mgu.expect("false.")

    def test_retry_and_fail_at_an_exception(self) -> None:
        self.mgu.ask("trace, ( throw(up) ; X = 1 ).")
        self.ports(("Call: (1) throw(up)", "c"), ("Exception: (1) throw(up)", "r"),
                   ("Call: (1) throw(up)", "c"), ("Exception: (1) throw(up)", "f"),
                   ("Fail: (1) throw(up)", "n"))
        self.assertEqual(self.mgu.expect("X = 1"), "no trace\n")

    def test_goals_help_and_leashing(self) -> None:
        self.mgu.ask("leash([call]), trace, warm(red).")
        self.ports(("Call: (1) warm(red)", "+"), ("* Call: (1) warm(red)", "c"),
                   ("Call: (2) colour(red)", "g"))
        self.assertEqual(self.mgu.answer("     Call: (2) colour(red) ? ", "?"),
                         "goals\n       [2] colour(red)\n       [1] warm(red)  [rules.pl:4]\n")
        self.assertIn("r  retry", self.mgu.answer("Call: (2) colour(red) ? ", "c"))
        self.assertIn("Exit: (2) colour(red)\n", self.mgu.answer("Call: (2) red==red ? ", "a"))
        self.mgu.expect("aborted")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
