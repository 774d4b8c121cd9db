#!/usr/bin/env python3
"""The command's limits cover all that it does, and its process stays near the memory cap."""
import os
import resource
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

MGU = sys.argv.pop(1)
IS_SANITIZED = b"__asan_init" in Path(MGU).read_bytes()
MB = 1 << 20
IDLE = 8 * MB
HUNG = 60  # seconds; without its limit, each of these would take many minutes


def run(*args, data_limit=None):
    """Gives the status, the start of what was printed, and the peak resident size."""
    def prepare():
        resource.setrlimit(resource.RLIMIT_CPU, (HUNG, HUNG))
        if data_limit:
            resource.setrlimit(resource.RLIMIT_DATA, (data_limit, data_limit))

    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen([MGU, *args], stdin=subprocess.DEVNULL, stdout=output,
                                 stderr=output,
                                 preexec_fn=prepare)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return child.returncode, output.read(4096).decode(errors="replace"), usage.ru_maxrss * 1024


class Time(unittest.TestCase):
    def test_writing_an_answer_is_stopped(self):
        for form in ([], ["--json"]):
            self.assertEqual(run("--time", "0.2", *form, "-e", "X is 1 << 130000000")[0], 3)

    def test_wording_an_error_is_stopped_or_cut_short(self):
        status, text, _ = run("--time", "0.2", "-g", "X is 1 << 130000000, atom_length(f(X), _)")
        self.assertIn(status, (2, 3))
        self.assertLess(len(text), 4096)

    def test_reading_long_text_is_stopped(self):
        goal = "format(atom(A), '~ta~*|', [6000000]), repeat, term_to_atom(_, A), fail"
        self.assertEqual(run("--time", "0.3", "-g", goal)[0], 3)


class Cleanups(unittest.TestCase):
    def test_what_one_raises_after_the_last_answer_asked_for(self):
        status, text, _ = run("-n", "1", "-e",
                              "setup_call_cleanup(true, between(1, 3, X), throw(oops))")
        self.assertEqual(status, 2)
        self.assertRegex(text, r"X = 1\n.*oops")


@unittest.skipIf(IS_SANITIZED, "a sanitizer's own memory would spoil the figures")
class Memory(unittest.TestCase):
    def test_a_query_that_only_mentions_the_debugger_does_not_load_it(self):
        self.assertEqual(run("--memory", "256K", "-e", "X = debug, Y = spy")[0], 0)

    def assert_near_cap(self, *args):
        status, text, peak = run("--memory", "32M", *args)
        self.assertIn(status, (0, 2), text)
        self.assertLess(peak, 48 * MB + IDLE)

    def test_a_long_answer(self):
        for length in (100000, 300000, 1000000):
            for form in ([], ["--json"]):
                with self.subTest(length=length, form=form):
                    self.assert_near_cap(*form, "-e", f"numlist(1, {length}, L)")

    def test_a_ball_that_repeats_a_long_atom(self):
        self.assert_near_cap("-g", "format(atom(A), '~`xt~*|', [500000]), length(L, 800), "
                                   "maplist(=(A), L), throw(L)")

    def test_clauses_and_then_stacks(self):
        self.assert_near_cap("-g", "catch((between(1, inf, N), assertz(f(N)), fail), _, true), "
                                   "retractall(f(_)), catch(numlist(1, 100000000, _), _, true)")

    def test_a_limit_on_data_leaves_room_for_clauses(self):
        goal = "forall(between(1, 1500000, X), assertz(f(X)))"
        self.assertEqual(run("-e", goal, data_limit=1000 * MB)[:2], (0, "true\n"))


if __name__ == "__main__":
    unittest.main()
