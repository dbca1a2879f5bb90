"""Time our Go code and a Python peer by turns, and print the rows of a table."""

import base64
import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
import numpy.typing as npt

Matrix = npt.NDArray[np.float64]
Answer = TypeVar("Answer")

# Short turns let both sides see the same load on the machine.
TURN_SECONDS = 0.05


@dataclass(frozen=True)
class Timing:
    """The least time of some runs, and a number that sums up their answer."""

    seconds: float
    value: float
    iterations: int = 0
    bytes: int = 0


Side = Callable[[], Timing]


class Timer:
    """The Go program in ./timer, which runs our side."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.process = subprocess.Popen([path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        assert self.process.stdin and self.process.stdout
        self.requests, self.replies = self.process.stdin, self.process.stdout
        self.kernel = self.replies.readline().strip()

    def close(self) -> None:
        self.requests.close()
        self.process.wait()

    def peak_memory(self) -> str:
        """Return the most memory that the process has held, where Linux tells."""
        status = Path(f"/proc/{self.process.pid}/status")
        for line in status.read_text().splitlines() if status.exists() else []:
            if line.startswith("VmHWM:"):
                return f"{int(line.split()[1]) * 1024 / 1e6:.0f} MB"
        return "unknown"

    def load(self, work: str, inputs: list[Matrix], threads: int) -> Timing:
        """Make this the work to time, and run it once to allocate its memory."""
        matrices = [
            {"rows": m.shape[0], "cols": m.shape[1], "data": base64.b64encode(m.astype("<f8").tobytes("C")).decode()}
            for m in inputs
        ]
        return self._ask(json.dumps({"work": work, "inputs": matrices, "threads": threads}))

    def side(self, threads: int) -> Side:
        return lambda: self._ask(json.dumps({"threads": threads, "seconds": TURN_SECONDS}))

    def _ask(self, request: str) -> Timing:
        print(request, file=self.requests, flush=True)
        reply = self.replies.readline()
        if not reply:
            sys.exit("the timer has stopped")
        return Timing(**json.loads(reply))


def peer(run: Callable[[], Answer], value: Callable[[Answer], float]) -> Side:
    """Return the side that times run, and sums up its answer by value."""

    def turn() -> Timing:
        best, first = math.inf, time.perf_counter()
        while True:
            start = time.perf_counter()
            answer = run()
            end = time.perf_counter()
            best = min(best, end - start)
            if end - first >= TURN_SECONDS:
                return Timing(best, float(value(answer)))

    return turn


def race(first: Side, second: Side, seconds: float, pause: float = 0) -> tuple[Timing, Timing]:
    """Give the sides turns for that long, and return the best turn of each.

    Each gets three turns at least, unless that would take five times as long.
    """
    ones: list[Timing] = []
    others: list[Timing] = []
    start = time.perf_counter()
    while not ones or time.perf_counter() - start < (5 * seconds if len(ones) < 3 else seconds):
        ones.append(first())
        others.append(second())
        time.sleep(pause)
    return min(ones, key=lambda t: t.seconds), min(others, key=lambda t: t.seconds)


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.4g} {unit}"
    return f"{seconds * 1e6:.4g} µs"


def print_heading(title: str, top: str, bottom: str) -> None:
    print(f"\n{title}\n{'n':>6} {top:>12} {bottom:>12} {'ratio':>8}  target", flush=True)


def print_row(n: int, top: Timing, bottom: Timing, at_most: float = 0, at_least: float = 0, note: str = "") -> None:
    """Print two times and their ratio, beside its target if it has one."""
    ratio, target = top.seconds / bottom.seconds, ""
    if at_most:
        target = f"≤ {at_most:<4g} {'met' if ratio <= at_most else 'MISSED'}"
    elif at_least:
        target = f"≥ {at_least:<4g} {'met' if ratio >= at_least else 'MISSED'}"
    times = f"{duration(top.seconds):>12} {duration(bottom.seconds):>12}"
    print(f"{n:>6} {times} {ratio:>8.2f}  {target:<14} {note}".rstrip(), flush=True)
