"""What this machine offers."""

import os


def cores() -> int:
    """Those that this process may use: `taskset` or a container's CPU set may allow fewer than there are."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
