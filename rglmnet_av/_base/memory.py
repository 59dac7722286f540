"""How much memory there is, within any limit on this process's container."""

import functools
from pathlib import Path

import psutil

_ROOT, _OWN = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def total() -> int:
    return _total(_ROOT, _OWN)


@functools.cache
def _total(root: Path, own: Path) -> int:
    return int(min([psutil.virtual_memory().total, *_limits(root, own)]))


def available() -> int:
    return int(min(psutil.virtual_memory().available, total() - psutil.Process().memory_info().rss))


def _limits(top: Path, listing: Path) -> list[int]:
    """Of this process's control group and those above it, in either version of the interface."""
    found = []
    for line in _read(listing).splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        root, name = (top / "memory", "memory.limit_in_bytes") if controllers else (top, "memory.max")
        own = Path(group.lstrip("/"))
        found += [_read(root / folder / name).strip() for folder in (own, *own.parents)]
    return [int(limit) for limit in found if limit.isdigit()]


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
