"""A machine: what decides a run's speed, and the user's label for it."""

from collections.abc import Iterable
from typing import NamedTuple


class Machine(NamedTuple):
    """Times are compared only within one of these."""

    label: str | None  # of `--machine`
    device_name: str
    threads: int | None  # of each process
    torch: str | None

    def __str__(self) -> str:
        return ", ".join(filter(None, self.parts()))

    def parts(self) -> list[str | None]:
        """Its fields in words."""
        threads = self.threads and f"{self.threads} thread{'' if self.threads == 1 else 's'}"
        return [self.label, self.device_name, threads or None, self.torch and f"torch {self.torch}"]


def short_names(machines: Iterable[Machine]) -> dict[Machine, str]:
    """Each one's label or device, and whatever else tells it from the others of that name."""
    parts = {machine: machine.parts() for machine in machines}
    names = {}
    for machine, own in parts.items():
        name = machine.label or machine.device_name
        alike = [
            each for other, each in parts.items() if (other.label or other.device_name) == name
        ]
        apart = (part for at, part in enumerate(own) if any(each[at] != part for each in alike))
        names[machine] = ", ".join(dict.fromkeys(filter(None, [name, *apart])))
    return names
