"""Fits with known structure: their statement for our timer, and for CVXOPT's coneqp."""

import itertools
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path

import numpy as np
import numpy.typing as npt
from scipy import linalg, sparse

from timing import Matrix, Side, peer

SHARED = Path(__file__).resolve().parents[2] / "shared" / "structured"

ABSENT = np.full((1, 1), np.nan)


def absent() -> Matrix:
    return field(default_factory=lambda: ABSENT)


@dataclass
class Fit:
    """The fields of lmils.Problem, with the matrices in the order of timer/structured.go."""

    x: Matrix = absent()
    b: Matrix = absent()
    directions: Matrix = absent()
    imaginary: Matrix = absent()
    design: Matrix = absent()
    y: Matrix = absent()
    known: Matrix = absent()
    pattern: Matrix = absent()
    null_vectors: Matrix = absent()
    prior: Matrix = absent()
    basis: Matrix = absent()
    band: int = 0
    toeplitz: bool = False
    trace: float = 0
    floor: float = 0
    ceiling: float = 0
    ridge: float = 0
    repeats: int = 0

    def inputs(self) -> list[Matrix]:
        values = list(vars(self).values())
        matrices = [value for value in values if isinstance(value, np.ndarray)]
        return [np.array([values[len(matrices) :]], dtype=float), *matrices]

    @property
    def n(self) -> int:
        return max(len(self.x), len(self.directions), self.basis.shape[1])


def cantilever(n: int) -> Fit:
    """A beam's stiffness, of band 3, from 8 noisy load cases."""
    element = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    k = np.zeros((n + 3, n + 3))
    for first in range(0, n, 2):
        k[first : first + 4, first : first + 4] += element
    rng = np.random.default_rng(n)
    x = rng.standard_normal((n, 8))
    return Fit(x=x, b=k[2 : n + 2, 2 : n + 2] @ x + 0.3 * rng.standard_normal((n, 8)), band=3)


def quantum_state(qubits: int) -> Fit:
    """A pure state, from 1000 counts in every Pauli basis."""
    half = np.sqrt(0.5)
    axes = [np.eye(2), half * np.array([[1, 1], [1, -1]]), half * np.array([[1, 1], [1j, -1j]])]
    bases = [reduce(np.kron, choice) for choice in itertools.product(axes, repeat=qubits)]
    rng = np.random.default_rng(qubits)
    state = rng.standard_normal(2**qubits) + 1j * rng.standard_normal(2**qubits)
    odds = [abs(state.conj() @ basis) ** 2 for basis in bases]
    y = np.concatenate([rng.multinomial(1000, p / p.sum()) / 1000 for p in odds])
    return Fit(directions=np.hstack(bases).real, imaginary=np.hstack(bases).imag, y=y[None], trace=1)


def scan(count: int) -> Fit:
    """3×3 tensors from 30 directions, 3% of them indefinite. The timer repeats 10,000 of them."""
    rng, rows = np.random.default_rng(30), min(count, 10_000)
    directions, axes = (v / np.linalg.norm(v, axis=0) for v in (rng.standard_normal((3, 30)), rng.standard_normal((3, rows))))
    across = np.where(np.arange(rows) % 100 < 3, -0.03, 0.5)
    y = across[:, None] + (axes.T @ directions) ** 2 + 0.02 * rng.standard_normal((rows, 30))
    return Fit(directions=directions, y=1e-3 * y, repeats=count // rows)


def shared_cases() -> Iterator[tuple[str, Fit]]:
    def read(case: str, name: str) -> Matrix:
        return np.genfromtxt(SHARED / case / f"{name}.csv", delimiter=",", ndmin=2)

    for name, fit in {
        "band": Fit(band=3),
        "springs": Fit(pattern=read("springs", "pattern"), null_vectors=read("springs", "null-vectors")),
        "stationary": Fit(toeplitz=True),
        "bounded": Fit(trace=5, floor=0.01, ceiling=1),
        "known": Fit(known=read("known", "known")),
        "updating": Fit(band=3, prior=read("updating", "prior"), ridge=0.01),
    }.items():
        fit.x, fit.b = read(name, "X"), read(name, "B")
        yield name, fit
    # CVXOPT's tolerance is absolute, so this one is given in units that suit it.
    yield "diffusion", Fit(directions=read("diffusion", "V"), y=1e3 * read("diffusion", "Y"))
    text = (SHARED / "tomography" / "V.csv").read_text().replace("i", "j")
    v = np.loadtxt(text.splitlines(), delimiter=",", dtype=complex)
    yield "tomography", Fit(directions=v.real, imaginary=v.imag, y=read("tomography", "Y"), trace=1)
    yield "payload", Fit(design=read("payload", "design"), y=read("payload", "Y"), basis=read("payload", "basis"))


def parameters(fit: Fit) -> npt.NDArray[np.complex128]:
    """Return the q×n×n matrices of the entries that the structure leaves free."""
    n = fit.n
    if fit.basis is not ABSENT:
        return fit.basis.reshape(-1, n, n).astype(complex)
    if fit.toeplitz:
        return np.array([linalg.toeplitz(column) for column in np.eye(n)], dtype=complex)
    free = np.tril(np.isnan(fit.known) & (fit.pattern != 0) & np.ones((n, n), bool))
    if fit.band:
        free = np.triu(free, -fit.band)
    units = [(i, j, 1 + 0j) for i, j in np.argwhere(free)]
    if fit.imaginary is not ABSENT:
        units += [(i, j, 1j) for i, j, _ in units if i != j]
    matrices = np.zeros((len(units), n, n), complex)
    for k, (i, j, v) in enumerate(units):
        matrices[k, i, j], matrices[k, j, i] = v, v.conjugate()
    return matrices


def cone_qp(fit: Fit, gap: float | None) -> Side:
    """State the fit as a cone QP with sparse constraints, to be solved to that gap or at the defaults.

    Its set-up is not timed, though ours is.
    """
    from cvxopt import matrix, solvers, spmatrix

    n, e = fit.n, parameters(fit)
    q, constant, identity = len(e), np.nan_to_num(fit.known) * np.ones((n, n)), np.eye(n)
    if fit.x is not ABSENT:
        phi, y = (e.real @ fit.x).reshape(q, -1).T, (fit.b - constant @ fit.x).ravel()
    elif fit.design is not ABSENT:
        phi, y = fit.design, fit.y[0]
    else:
        v = fit.directions + 1j * np.nan_to_num(fit.imaginary)
        phi, y = (v.conj() * (e @ v)).sum(axis=1).real.T, fit.y[0]
    if fit.ridge:
        root = np.sqrt(fit.ridge)
        phi, y = np.vstack([phi, root * e.real.reshape(q, -1).T]), np.concatenate([y, root * (fit.prior - constant).ravel()])

    rows, values = np.zeros((0, q)), np.zeros(0)
    if fit.trace:
        rows, values = np.trace(e.real, axis1=1, axis2=2)[None], np.array([fit.trace - np.trace(constant)])
    if fit.null_vectors is not ABSENT:  # AN = 0, and then A ⪰ 0 is A + NNᵀ ⪰ 0, which has an interior
        rows = linalg.orth((e.real @ fit.null_vectors).reshape(q, -1)).T
        values, constant = np.zeros(len(rows)), constant + fit.null_vectors @ fit.null_vectors.T

    form = e.real
    if fit.imaginary is not ABSENT:
        form, constant, identity = np.block([[e.real, e.imag], [-e.imag, e.real]]), np.kron(np.eye(2), constant), np.eye(2 * n)
    blocks = [(-1, constant - fit.floor * identity)] + [(1, fit.ceiling * identity - constant)] * (fit.ceiling > 0)
    g = sparse.vstack([sparse.coo_matrix(sign * form.reshape(q, -1).T) for sign, _ in blocks]).tocoo()
    problem = (
        matrix(2 * phi.T @ phi),
        matrix(-2 * phi.T @ y),
        spmatrix(g.data.tolist(), g.row.tolist(), g.col.tolist(), g.shape),
        matrix(np.concatenate([h.ravel() for _, h in blocks])),
        {"l": 0, "q": [], "s": [len(identity)] * len(blocks)},
        *((matrix(rows), matrix(values)) if len(rows) else ()),
    )

    options = {"show_progress": False} | ({} if gap is None else {"abstol": gap, "reltol": 1e-30})

    def run() -> Matrix:
        answer = solvers.coneqp(*problem, options=options)
        if answer["status"] != "optimal":
            sys.exit(f"CVXOPT ended with status {answer['status']}")
        return np.array(answer["x"]).ravel()

    return peer(run, lambda theta: np.linalg.norm(phi @ theta - y) ** 2)
