"""Refuse, from the shape alone, what cannot fit in R or in memory."""

from .._base import memory
from .._base.errors import InputError

R_MAX = 2**31 - 1  # glmnet indexes with 32-bit integers


def check_size(
    shape: tuple[int, int], stored: int, item_bytes: int, lambda_count: int, screen: bool, whole: bool
) -> None:
    """`stored` counts the entries of X: all if it is dense, the non-zeros if it is sparse.

    `whole` says that glmnet will get every column.
    """
    n, p = shape
    size = f"X is {n:,} x {p:,}"
    remedy = "Use fewer features or samples" + (", or screen=True." if not screen else ", or a sparse matrix.")
    if max(n, p) > R_MAX or (whole and max(stored, p * lambda_count) > R_MAX):
        raise InputError(f"{size}, too large for R: glmnet takes at most {R_MAX:,} entries. {remedy}")
    needed = stored * item_bytes + 8 * (12 * p + 4 * n * lambda_count)
    if whole:
        needed += 8 * (3 * stored + 2 * p * lambda_count)
    total = memory.total()
    if needed > total:
        raise InputError(
            f"{size}, too large for this machine: it needs about {needed / 2**30:,.0f} GiB of memory "
            f"and there are {total / 2**30:,.0f}. {remedy}"
        )
