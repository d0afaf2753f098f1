"""What the worker is sent: OpenSees commands, and where to read the results."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from framekit._units import Array

Command = tuple[Any, ...]  # the function's name, then its arguments

GRAVITY_PATTERN = 1
# ProfileSPD factors without pivoting, so it also takes the indefinite matrix of a falling branch.
# Plain numbering keeps the floors' centres last; RCM mixes them in and triples the work.
SOLVER: tuple[Command, ...] = (
    ("constraints", "Transformation"),
    ("numberer", "Plain"),
    ("system", "ProfileSPD"),
)


@dataclass(frozen=True, eq=False)
class Plan:
    commands: list[Command]  # up to and including the gravity loads
    struts: list[Command]  # added after gravity, which infills do not carry
    linear_struts: list[Command]  # their elastic twins, for finding the modes of a nonlinear model
    linear: bool
    dofs: list[tuple[int, int]]  # node tag and freedom, in the order of Lateral.dofs
    masses: Array
    nodes: int  # tagged from 1, in the building's order
    members: int  # likewise
    end_sections: list[int]  # of each member, the number of the section at its end j; 0 if none
    crushing: list[tuple[int, int, float]]  # element, section, and the axial strain that crushes it
    supports: list[int]
    translations: dict[str, int]  # freedom of "x", "y" and "z"
    freedoms: int  # of a node
    weight: float

    @cached_property
    def force_scale(self) -> float:
        """What unbalanced forces are measured against, kN."""
        along_x = [dof == 1 for _, dof in self.dofs]
        return max(self.weight, 9.81 * float(self.masses @ along_x), 1.0)


class Script:
    """Collects commands, and gives identical definitions one tag."""

    def __init__(self) -> None:
        self.commands: list[Command] = []
        self._tags: dict[tuple[Any, ...], int] = {}

    def add(self, *command: Any) -> None:
        # OpenSeesPy refuses NumPy's number types.
        self.commands.append(
            tuple([part.item() if hasattr(part, "item") else part for part in command])
        )

    def define(self, name: str, kind: str, *values: Any, then: tuple[Command, ...] = ()) -> int:
        key = (name, kind, values, then)
        if key not in self._tags:
            self._tags[key] = len(self._tags) + 1
            self.add(name, kind, self._tags[key], *values)
            for command in then:
                self.add(*command)
        return self._tags[key]

    def take(self) -> list[Command]:
        taken, self.commands = self.commands, []
        return taken
