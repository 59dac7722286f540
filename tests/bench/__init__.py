"""Benchmarks, run by `make bench` and `make bench-accuracy`. They assert nothing and are not tests."""

import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    if "BENCH_ALL_THREADS" not in os.environ:
        os.environ[variable] = "1"
