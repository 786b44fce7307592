"""How far a timing can be trusted on a virtual machine."""

import psutil


class Stolen:
    """The share of the wanted CPU time that the host has given to other machines since this was made."""

    def __init__(self) -> None:
        self._before = self._now()

    def __str__(self) -> str:
        stolen, used = (now - before for now, before in zip(self._now(), self._before, strict=True))
        return f"{stolen / (stolen + used or 1):.0%} stolen"

    @staticmethod
    def _now() -> tuple[float, float]:
        times = psutil.cpu_times()
        return getattr(times, "steal", 0), times.user + times.system
