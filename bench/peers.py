#!/usr/bin/python3
"""Time procrustes beside OpenBLAS, LAPACK, statsmodels and CVXOPT, and print the ratios.

Needs Go and these Debian packages: python3-numpy python3-scipy python3-threadpoolctl
libopenblas0-pthread. The section corr also needs python3-statsmodels, and cvxopt and
lmils need python3-cvxopt. They are skipped without them.

Both sides get the same matrices and take turns, and each time is the least of its runs.
"""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BENCH = Path(__file__).resolve().parent

SECTIONS = {
    "gemm": "products against dgemm",
    "eig": "eigenvalues and vectors against dsyevd",
    "svd": "the SVD against dgesdd and dgejsv",
    "solve": "a whole solve against one dsyevd",
    "threads": "two threads against one",
    "corr": "the nearest correlation matrix against statsmodels",
    "cvxopt": "a whole solve against CVXOPT's interior-point method",
    "lmils": "fits with known structure against CVXOPT",
    "large": "time and memory of a large band, and of a million tensors",
}

BUILD_TAGS = {"best": "", "avx2": "noavx512", "go": "purego"}

# OpenBLAS falls back to a slow kernel on a processor newer than itself, so name the
# one for the instructions that we use. For any other, it chooses.
OPENBLAS_KERNELS = {"avx512": "SkylakeX", "avx2": "Haswell"}


def positive(text: str) -> int:
    value = int(text)
    if value < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return value


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:8} {text}" for name, text in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="sections:\n" + listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, metavar="SECTION", help="the sections to run (default: all)")
    parser.add_argument("--sizes", nargs="+", type=positive, metavar="N", help="sizes in place of each section's own")
    parser.add_argument("--threads", type=positive, default=1, metavar="N", help="threads for both sides (default: 1)")
    parser.add_argument("--seconds", type=positive, default=2, metavar="S", help="time to spend on a row (default: 2)")
    parser.add_argument(
        "--kernel", choices=BUILD_TAGS, help="our kernel (default: the best, and gemm again on AVX2 if that is AVX-512)"
    )
    return parser.parse_args()


def run(arguments: argparse.Namespace, choice: str, sections: list[str], folder: Path) -> str:
    """Run the sections on one choice of our kernel, and return that kernel's name.

    OpenBLAS reads its settings as it loads, so each run needs a process of its own.
    """
    timer = folder / f"timer-{choice}"
    subprocess.run(["go", "build", "-tags", BUILD_TAGS[choice], "-o", timer, "./timer"], cwd=BENCH, check=True)
    kernel = subprocess.run([timer], input="", capture_output=True, text=True, check=True).stdout.strip()
    if choice == "avx2" and kernel != choice:
        sys.exit("peers.py: this processor has no AVX2")

    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    environment["OPENBLAS_NUM_THREADS"] = str(arguments.threads)
    if kernel in OPENBLAS_KERNELS:
        environment["OPENBLAS_CORETYPE"] = OPENBLAS_KERNELS[kernel]
    # We reuse our memory, so spare the peers the page faults of fresh memory too.
    environment["MALLOC_MMAP_MAX_"] = "0"
    environment["MALLOC_TRIM_THRESHOLD_"] = str(1 << 32)

    sizes = ",".join(map(str, arguments.sizes or []))
    settings = [str(timer), str(arguments.threads), str(arguments.seconds), sizes]
    subprocess.run([sys.executable, "-B", BENCH / "sections.py", *settings, *sections], env=environment, check=True)
    return kernel


def main() -> None:
    arguments = parse_arguments()
    for module in ("numpy", "scipy", "threadpoolctl"):
        if importlib.util.find_spec(module) is None:
            sys.exit(f"peers.py: {sys.executable} has no {module}; on Debian, install python3-{module} and use /usr/bin/python3")
    if shutil.which("go") is None:
        sys.exit("peers.py: go is not on the PATH")
    sections = arguments.only or list(SECTIONS)
    with tempfile.TemporaryDirectory() as folder:
        kernel = run(arguments, arguments.kernel or "best", sections, Path(folder))
        if arguments.kernel is None and kernel == "avx512" and "gemm" in sections:
            print(flush=True)
            run(arguments, "avx2", ["gemm"], Path(folder))


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"peers.py: {Path(failure.cmd[0]).name} failed with status {failure.returncode}")
    except KeyboardInterrupt:
        sys.exit(130)
