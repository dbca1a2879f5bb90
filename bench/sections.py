"""The comparisons. peers.py runs this file, with OpenBLAS set up to match our kernel."""

import importlib.util
import math
import os
import platform
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy
import threadpoolctl
from scipy.linalg import lapack

import structured
from timing import Matrix, Side, Timer, Timing, duration, peer, print_heading, print_row, race

USGS13 = Path(__file__).resolve().parents[2] / "shared" / "data" / "correlation" / "usgs13.csv"


@dataclass(frozen=True)
class Bench:
    timer: Timer
    threads: int
    seconds: float
    chosen_sizes: list[int]

    def rows(self, targets: dict[int, float]) -> Iterator[tuple[int, float]]:
        """Yield each size with its target, or with 0. The targets are for one thread."""
        for n in self.chosen_sizes or targets:
            yield n, targets.get(n, 0) if self.threads == 1 else 0

    def against(self, work: str, inputs: list[Matrix], theirs: Side, agree: float | None = 1e-10) -> tuple[Timing, Timing]:
        """Race our work against a peer, whose value must agree that closely with ours."""
        self.timer.load(work, inputs, self.threads)
        # OpenBLAS's threads spin for a while after a call, and would take our cores.
        ours, other = race(self.timer.side(self.threads), theirs, self.seconds, pause=0.2 * (self.threads > 1))
        if agree is not None and not math.isclose(ours.value, other.value, rel_tol=agree, abs_tol=1e-12):
            sys.exit(f"{work}: our answer gives {ours.value}, but the peer's gives {other.value}")
        return ours, other


def gaussian(n: int, seed: int = 0) -> Matrix:
    return np.random.default_rng([n, seed]).standard_normal((n, n))


def symmetric(n: int) -> Matrix:
    return gaussian(n) + gaussian(n).T


def conditioned(n: int, kappa: float) -> Matrix:
    """Return a matrix with random singular vectors, and values that fall evenly in log from kappa to 1."""
    u, v = (np.linalg.qr(gaussian(n, seed))[0] for seed in (2, 3))
    return (u * np.geomspace(kappa, 1, n)) @ v.T


def dsyevd(n: int) -> Side:
    s = np.asfortranarray(symmetric(n))
    roomy = 2 * n * n + 128 * n + 8192  # the default is too little for blocking at small n
    return peer(lambda: lapack.dsyevd(s, lower=1, lwork=roomy), lambda answer: answer[0][0])


def gemm(bench: Bench) -> None:
    print_heading("mat.Multiplier against dgemm", "ours", "dgemm")
    for n, target in bench.rows({200: 1.11, 1000: 1.11}):
        a, b, c = gaussian(n), gaussian(n, 1), np.empty((n, n))
        ours, theirs = bench.against("gemm", [a, b], peer(lambda: np.matmul(a, b, out=c), np.linalg.norm))
        rates = [2e-9 * n**3 / side.seconds for side in (ours, theirs)]
        print_row(n, ours, theirs, at_most=target, note=f"{rates[0]:.0f} and {rates[1]:.0f} GFLOP/s")


def eig(bench: Bench) -> None:
    print_heading("eig.Sym with vectors against dsyevd", "ours", "dsyevd")
    for n, target in bench.rows({60: 1, 200: 1, 1000: 1}):
        print_row(n, *bench.against("eig", [symmetric(n)], dsyevd(n)), at_most=target)


def svd(bench: Bench) -> None:
    print_heading("svd.Thin, Gaussian, against dgesdd", "ours", "dgesdd")
    for n, target in bench.rows({200: 1.5, 1000: 1.5}):
        x, best = np.asfortranarray(gaussian(n)), int(lapack.dgesdd_lwork(n, n, full_matrices=0)[0])
        theirs = peer(lambda: lapack.dgesdd(x, full_matrices=0, lwork=best), lambda answer: answer[1][0])
        print_row(n, *bench.against("svd", [x], theirs), at_most=target)

    print_heading("svd.Thin, κ = 1e12, against dgejsv", "ours", "dgejsv")
    for n, target in bench.rows({200: 1, 1000: 1}):
        x = np.asfortranarray(conditioned(n, 1e12))
        # joba=0 asks for small singular values to full accuracy, as ours are.
        theirs = peer(
            lambda: lapack.dgejsv(x, joba=0, lwork=2 * n * n + 128 * n + 8192),
            lambda answer: answer[0][0] * answer[3][0] / answer[3][1],
        )
        print_row(n, *bench.against("svd", [x], theirs), at_most=target)


def solve(bench: Bench) -> None:
    kinds: list[tuple[str, Callable[[int], Matrix], float]] = [
        ("Gaussian X", gaussian, 35),
        ("κ = 1e6", lambda n: conditioned(n, 1e6), 90),
    ]
    for name, make_x, limit in kinds:
        print_heading(f"psdp.Solve, {name}, against one dsyevd", "ours", "dsyevd")
        for n, target in bench.rows(dict.fromkeys((60, 300, 1000), limit)):
            ours, theirs = bench.against("solve", [make_x(n), gaussian(n, 1)], dsyevd(n), agree=None)
            print_row(n, ours, theirs, at_most=target, note=f"{ours.iterations} iterations")


def threads(bench: Bench) -> None:
    if (os.cpu_count() or 1) < 2:
        print("\nthreads: skipped, as there is one processor")
        return
    kinds: list[tuple[str, str, Callable[[int], list[Matrix]], float]] = [
        ("mat.Multiplier", "gemm", lambda n: [gaussian(n), gaussian(n, 1)], 1.7),
        ("eig.Sym.Project", "project", lambda n: [symmetric(n)], 1.5),
        ("psdp.Solve, Gaussian X", "solve", lambda n: [gaussian(n), gaussian(n, 1)], 1.4),
    ]
    for name, work, inputs, gain in kinds:
        print_heading(f"{name}: the gain from a second thread", "one", "two")
        for n in bench.chosen_sizes or (60, 200, 400, 1000):
            bench.timer.load(work, inputs(n), 2)
            one, two = race(bench.timer.side(1), bench.timer.side(2), bench.seconds)
            if one.value != two.value:
                sys.exit(f"{work}: one thread gives {one.value}, but two give {two.value}")
            # At other sizes two threads must not be slower, give or take the noise.
            print_row(n, one, two, at_least=gain if n == 1000 else 0.97)


def lacks(section: str, module: str) -> bool:
    missing = importlib.util.find_spec(module) is None
    if missing:
        print(f"\n{section}: skipped, as {module} is not installed")
    return missing


def corr(bench: Bench) -> None:
    if lacks("corr", "statsmodels"):
        return
    if not USGS13.exists():
        print(f"\ncorr: skipped, as {USGS13} is absent")
        return
    from statsmodels.stats.correlation_tools import corr_nearest

    print_heading("statsmodels' corr_nearest against corr.Solve, on usgs13", "statsmodels", "ours")
    c = np.loadtxt(USGS13, delimiter=",")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ours, theirs = bench.against("corr", [c], peer(lambda: corr_nearest(c), lambda a: np.linalg.norm(a - c)), agree=1e-3)
    note = f"distance {theirs.value:.7g}, ours {ours.value:.7g}"
    if any(warning.category.__name__ == "IterationLimitWarning" for warning in caught):
        note += "; statsmodels ran to its iteration limit"
    print_row(len(c), theirs, ours, at_least=200, note=note)


def interior_point(x: Matrix, b: Matrix) -> Side:
    """Minimise ‖AX−B‖² over A ⪰ 0 as a cone QP in A's lower triangle. Its set-up is not timed."""
    from cvxopt import matrix, solvers, spmatrix

    n = len(x)
    rows, cols = np.tril_indices(n)
    spread = np.zeros((n * n, len(rows)))  # from the triangle to all the entries
    for places in (rows * n + cols, cols * n + rows):
        spread[places, np.arange(len(rows))] = 1
    p = matrix(2 * spread.T @ (x @ x.T @ spread.reshape(n, -1)).reshape(n * n, -1))
    q = matrix(-2 * spread.T @ (b @ x.T).ravel())
    g = spmatrix(-1.0, *(places.tolist() for places in np.nonzero(spread)))
    h, cone = matrix(0.0, (n * n, 1)), {"l": 0, "q": [], "s": [n]}

    def run() -> Matrix:
        answer = solvers.coneqp(p, q, g, h, cone, options={"show_progress": False})
        if answer["status"] != "optimal":
            sys.exit(f"CVXOPT ended with status {answer['status']}")
        return (spread @ np.array(answer["x"])).reshape(n, n)

    return peer(run, lambda a: np.linalg.norm(a @ x - b) ** 2)


def cvxopt(bench: Bench) -> None:
    if lacks("cvxopt", "cvxopt"):
        return
    print_heading("CVXOPT's coneqp against psdp.Solve, Gaussian X, both at their defaults", "CVXOPT", "ours")
    for n in bench.chosen_sizes or (30, 60):
        if n > 100:
            print(f"{n:>6} skipped, as CVXOPT's memory grows like n⁴")
            continue
        x, b = gaussian(n), gaussian(n, 1)
        ours, theirs = bench.against("solve", [x, b], interior_point(x, b), agree=1e-4)
        print_row(n, theirs, ours, note=f"objective {theirs.value:.11g}, ours {ours.value:.11g}")


def lmils(bench: Bench) -> None:
    if lacks("lmils", "cvxopt"):
        return
    cases = [("band 3, m = 8", structured.cantilever(n), target) for n, target in bench.rows({100: 30})]
    cases.append(("four qubits", structured.quantum_state(4), 5))
    if structured.SHARED.exists():
        cases += [(name, fit, 10) for name, fit in structured.shared_cases()]
    for title, tol in (("at its defaults", None), ("asked for a gap of 1e-9 of the objective", 1e-9)):
        print_heading(f"CVXOPT's coneqp, {title}, against a reused lmils.Solver, at 1e-10", "CVXOPT", "ours")
        for name, fit, target in cases:
            gap = tol and tol * bench.timer.load("lmils", fit.inputs(), bench.threads).value
            ours, theirs = bench.against("lmils", fit.inputs(), structured.cone_qp(fit, gap), agree=10 * (tol or 1e-3))
            note = f"{name}: {ours.iterations} steps; CVXOPT's objective is {theirs.value / ours.value - 1:.0e} above ours"
            print_row(fit.n, theirs, ours, at_least=target * (bench.threads == 1), note=note)


def large(bench: Bench) -> None:
    """Run each in a process of its own, whose peak memory includes the inputs."""
    print("\nlmils on large problems")
    for name, fit, runs, count in (
        ("n = 1000, band 3, m = 8", structured.cantilever(1000), 1, "steps"),
        ("a million 3×3 tensors from 30 directions", structured.scan(1_000_000), 3, "indefinite"),
    ):
        timer = Timer(bench.timer.path)
        first = timer.load("lmils", fit.inputs(), bench.threads)
        memory = timer.peak_memory()
        seconds = min([first.seconds] + [timer.side(bench.threads)().seconds for _ in range(runs - 1)])
        timer.close()
        print(f"  {name}: {duration(seconds)}, {memory}, {first.iterations} {count}", flush=True)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def describe(bench: Bench) -> None:
    """Print what really runs on each side."""
    print(f"{processor()}, {os.cpu_count()} processors; NumPy {np.__version__}, SciPy {scipy.__version__}")
    print(f"ours:  kernel {bench.timer.kernel}, threads {bench.threads}")
    libraries = [library for library in threadpoolctl.threadpool_info() if library["internal_api"] == "openblas"]
    if not libraries:
        sys.exit("NumPy does not run on OpenBLAS; on Debian, install libopenblas0-pthread")
    for version, kernel, count in {(lib["version"], lib["architecture"], lib["num_threads"]) for lib in libraries}:
        print(f"peers: OpenBLAS {version}, kernel {kernel}, threads {count}", flush=True)
        if count != bench.threads:
            sys.exit(f"OpenBLAS will not use {bench.threads} threads here")


def main(timer: str, thread_count: str, seconds: str, sizes: str, *names: str) -> None:
    sections = {section.__name__: section for section in (gemm, eig, svd, solve, threads, corr, cvxopt, lmils, large)}
    bench = Bench(Timer(timer), int(thread_count), float(seconds), [int(n) for n in sizes.split(",") if n])
    try:
        describe(bench)
        for name in names:
            sections[name](bench)
    finally:
        bench.timer.close()


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
