"""`--step`, on a terminal whose screen is emulated."""

import fcntl
import os
import pty
import select
import struct
import termios
import time

import pyte
import pytest
from command_line import EXAMPLES, PATIENCE, csp, finish, start

ZEBRA = EXAMPLES / "zebra.csp"
LEFT, RIGHT = "\x1b[D", "\x1b[C"


class Terminal:
    def __init__(self, *arguments):
        self.ours, self.theirs = pty.openpty()
        fcntl.ioctl(self.ours, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        self.mode = termios.tcgetattr(self.theirs)
        self.screen = pyte.Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        size = {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
        self.process = start(*arguments, stdin=self.theirs, stdout=self.theirs, env=size)

    def wait_for(self, words):
        deadline = time.monotonic() + PATIENCE
        while words not in "\n".join(self.screen.display):
            assert time.monotonic() < deadline, "\n".join(self.screen.display)
            if select.select([self.ours], [], [], 0.05)[0]:
                self.stream.feed(os.read(self.ours, 1 << 16))
        return [line.rstrip() for line in self.screen.display]

    def press(self, keys, until):
        os.write(self.ours, keys.encode())
        return self.wait_for(until)

    def close(self):
        status = finish(self.process).status
        assert termios.tcgetattr(self.theirs) == self.mode
        assert not self.screen.cursor.hidden
        os.close(self.ours)
        os.close(self.theirs)
        return status


def stepping(*arguments):
    terminal = Terminal(*arguments, "--step")
    terminal.wait_for("q: quit")
    return terminal


def test_stepping_needs_a_terminal():
    outcome = csp("trace", ZEBRA, "--step")
    assert outcome.status == 2
    assert "needs a terminal" in outcome.err


@pytest.mark.parametrize(
    ("keys", "status", "seen"),
    [("dr", 0, "Satisfiable"), (" q", 130, "interrupted"), ("\x1b", 130, "interrupted")],
)
def test_the_terminal_is_left_as_it_was(keys, status, seen):
    terminal = stepping("trace", ZEBRA)
    terminal.press(keys, seen)
    assert terminal.close() == status


def test_a_signal_ends_the_wait_for_a_key():
    terminal = stepping("trace", ZEBRA)
    terminal.process.terminate()
    terminal.wait_for("interrupted")
    assert terminal.close() == 130


def test_keys_that_arrive_together_all_count_and_left_goes_back():
    terminal = stepping("trace", ZEBRA)
    third = terminal.press(LEFT + RIGHT + "  ", "step 3 ")
    terminal.press(" " * 20, "step 23 ")
    assert terminal.press(LEFT * 19 + "b", "step 3 ") == third
    terminal.press("r", "Satisfiable: 1 solution, 126 events")
    assert terminal.close() == 0


@pytest.mark.parametrize(
    ("command", "name", "first", "last"),
    [
        ("trace", "zebra", "colours", "zebra "),
        ("explain", "zebra", "colours", "zebra "),
        ("trace", "harder-sudoku", "    1 ", "\n9 "),
    ],
)
def test_a_puzzle_fits_whole(command, name, first, last):
    terminal = stepping(command, EXAMPLES / f"{name}.csp")
    screen = terminal.press(" " * 9, "step 9 ")
    assert screen[0].startswith(first)
    assert last in "\n".join(screen)
    terminal.press("q", "interrupted" if command == "trace" else "Solved")
    assert terminal.close() == 130


def test_the_levels_of_zebra_fit_one_screen():
    terminal = Terminal("compare", ZEBRA)
    screen = terminal.wait_for("x newly removed")
    assert screen[0].split() == ["nc", "ac", "gac", "sac"] * 2
    assert screen[1].split()[:5] == ["red", "12345", "xx345", "..345", "..3xx"]
    assert ["removed", "8", "39", "62", "100", "100", "100", "100", "11"] in map(str.split, screen)
    assert terminal.close() == 0
