#!/usr/bin/env python3
"""The command with pipes whose other end is slow, absent or broken."""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.path.abspath(sys.argv[1])
PATIENCE = 60
OUT_OF_TIME = "error: stopped: the limit on time is reached\n"
# It is left open, with less than its buffer holds.
LEAVE_OPEN = "open(fifo, write, S), write(S, last), writeln(written), flush_output"


def fill(descriptor: int) -> int:
    """Writes to a non-blocking pipe until it is full, and gives the count of bytes."""
    count = 0
    try:
        while True:
            count += os.write(descriptor, b"." * 4096)
    except BlockingIOError:
        return count


class Pipes(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.fifo = self.folder / "fifo"
        os.mkfifo(self.fifo)

    def kept(self, descriptor: int) -> int:
        self.addCleanup(os.close, descriptor)
        return descriptor

    def pipe(self) -> list[int]:
        return [self.kept(end) for end in os.pipe()]

    def start(self, *arguments: str, stdin: int = subprocess.DEVNULL,
              stdout: int = subprocess.PIPE) -> subprocess.Popen[str]:
        process = subprocess.Popen([PROGRAM, *arguments], cwd=self.folder, stdin=stdin,
                                   stdout=stdout, stderr=subprocess.PIPE, encoding="utf-8")
        self.addCleanup(process.kill)
        return process

    def ending(self, process: subprocess.Popen[str]) -> tuple[int, str, str]:
        output, errors = process.communicate(timeout=PATIENCE)
        return process.returncode, output or "", errors

    def test_exit_waits_for_a_slow_reader(self) -> None:
        pipe = self.kept(os.open(self.fifo, os.O_RDWR | os.O_NONBLOCK))
        for end, status in (("true", 0), ("halt", 0), ("halt(7)", 7), ("fail", 1),
                            ("throw(oops)", 2), ("repeat, fail", 3)):
            count = fill(pipe)
            process = self.start("--inferences", "100000", "-g", f"{LEAVE_OPEN}, {end}")
            assert process.stdout
            process.stdout.readline()
            time.sleep(0.2)
            self.assertEqual(len(os.read(pipe, count)), count)
            self.assertEqual(self.ending(process)[0], status)
            self.assertEqual(os.read(pipe, 100), b"last")

    def test_exit_does_not_wait_past_the_limit(self) -> None:
        fill(self.kept(os.open(self.fifo, os.O_RDWR | os.O_NONBLOCK)))
        process = self.start("--time", "1", "-g", LEAVE_OPEN + ", open(f, write, F), write(F, a)")
        self.assertEqual(self.ending(process),
                         (3, "written\n", "error: cannot write fifo (timed out)\n" + OUT_OF_TIME))
        self.assertEqual((self.folder / "f").read_text(), "a")

    def test_a_stop_loses_no_output(self) -> None:
        goal = "open(f, write, S), write(S, kept), call_cleanup((repeat, fail), close(S))"
        self.assertEqual(self.ending(self.start("--time", "0.5", "-g", goal)), (3, "", OUT_OF_TIME))
        self.assertEqual((self.folder / "f").read_text(), "kept")

    def test_a_failure_at_exit_is_reported(self) -> None:
        message = "error: cannot write '/dev/full' (No space left on device)\n"
        for end, status in (("true", 2), ("halt(0)", 2), ("halt(7)", 7)):
            process = self.start("-g", f"open('/dev/full', write, S), write(S, a), {end}")
            self.assertEqual(self.ending(process), (status, "", message))

    def test_a_fifo_waits_for_its_other_end(self) -> None:
        writer = self.start("-g", "open(fifo, write, S), write(S, hello)")
        time.sleep(0.3)
        self.assertIsNone(writer.poll())
        self.assertEqual(self.fifo.read_text(), "hello")
        self.assertEqual(self.ending(writer), (0, "", ""))
        reader = self.start("-g", "open(fifo, read, S), read(S, X), write(X)")
        time.sleep(0.3)
        self.assertIsNone(reader.poll())
        self.fifo.write_text("hello.")
        self.assertEqual(self.ending(reader), (0, "hello", ""))

    def test_waits_obey_the_time_limit(self) -> None:
        for goal in ("open(fifo, write, _)", "open(fifo, read, S), read(S, _)", "read(_)",
                     "get_char(_)", "read_line_to_string(user_input, _)", "at_end_of_stream"):
            process = self.start("--time", "0.2", "-g", goal, stdin=self.pipe()[0])
            self.assertEqual(self.ending(process), (3, "", OUT_OF_TIME), goal)

    def test_waits_obey_call_with_time_limit(self) -> None:
        for goal in ("open(fifo, write, _)", "open(fifo, read, S), read(S, _)", "read(_)"):
            process = self.start("-g", f"catch(call_with_time_limit(0.2, ({goal})), E, write(E))",
                                 stdin=self.pipe()[0])
            self.assertEqual(self.ending(process), (0, "time_limit_exceeded", ""), goal)

    def test_non_blocking_input_is_waited_for(self) -> None:
        read_end, write_end = self.pipe()
        os.set_blocking(read_end, False)
        process = self.start("-g", "read(X), write(X)", stdin=read_end)
        time.sleep(0.3)
        os.write(write_end, b"late.\n")
        self.assertEqual(self.ending(process), (0, "late", ""))

    def test_a_read_error_is_not_the_end(self) -> None:
        process = self.start("-g", "read(_)", stdin=self.kept(os.open(self.folder, os.O_RDONLY)))
        self.assertEqual(self.ending(process),
                         (2, "", "error: cannot read user_input (Is a directory)\n"))

    def test_non_blocking_output_is_waited_for(self) -> None:
        read_end, write_end = self.pipe()
        os.set_blocking(write_end, False)
        count = fill(write_end)
        process = self.start("-g", "write(last)", stdout=write_end)
        time.sleep(0.3)
        os.read(read_end, count)
        self.assertEqual(self.ending(process), (0, "", ""))
        self.assertEqual(os.read(read_end, 100), b"last")

    def test_output_that_nobody_reads_obeys_the_time_limit(self) -> None:
        for task in (["-g", "repeat, writeln(a), fail"], ["-e", "between(1, inf, X)"]):
            process = self.start("--time", "0.5", *task, stdout=self.pipe()[1])
            self.assertEqual(self.ending(process), (3, "", OUT_OF_TIME), task)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
