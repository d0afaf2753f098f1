"""The one function that turns a building into OpenSees commands. Units are kN, m, t and s."""

from __future__ import annotations

from collections.abc import Sequence

from framekit.engine.elements import Elements
from framekit.engine.plan import GRAVITY_PATTERN, Command, Plan, Script
from framekit.errors import InputError
from framekit.model.building import Building
from framekit.model.properties import MemberProperties
from framekit.model.settings import Modelling
from framekit.model.stability import HELD
from framekit.model.structure import Structure

_IN_PLANE = (0, 2, 4)  # of a node's six freedoms: x, z and the turn about y
_STRUT_SOFTENING = 0.1  # slope of the falling branch over the initial one
_STRUT_RESIDUAL = 0.1
_LEAST_CRUSHING_STRAIN = 0.02


def make_plan(
    building: Building, members: Sequence[MemberProperties], modelling: Modelling
) -> Plan:
    structure, script = building._structure, Script()
    plane = structure.layout.plane
    freedoms = 3 if plane else 6
    numbers = {"x": 1, "z": 2} if plane else {"x": 1, "y": 2, "z": 3, "twist": 6}
    dofs = [(dof.point + 1, numbers[dof.motion]) for dof in structure.lateral.dofs]
    script.add("wipe")
    script.add("model", "basic", "-ndm", 2 if plane else 3, "-ndf", freedoms)
    _nodes_and_floors(script, structure)
    masses: dict[int, list[float]] = {}
    for (node, dof), mass in zip(dofs, structure.lateral.masses.tolist(), strict=True):
        masses.setdefault(node, [0.0] * freedoms)[dof - 1] = mass
    for node, values in masses.items():
        script.add("mass", node, *values)
    elements = Elements(script, building, modelling)
    end_sections = [elements.add(tag, member) for tag, member in enumerate(members, 1)]
    _gravity(script, structure, numbers["z"], freedoms)
    yielding_struts = modelling.elements != "elastic" and any(
        diagonal.paired or diagonal.strength for diagonal in structure.diagonals
    )
    elastic = _strut_materials(script, structure, yielding=False)
    real = _strut_materials(script, structure, yielding=True) if yielding_struts else elastic
    commands = script.take()
    return Plan(
        commands=commands,
        struts=_struts(script, structure, real),
        linear_struts=_struts(script, structure, elastic),
        linear=not (yielding_struts or any(end_sections)),
        dofs=dofs,
        masses=structure.lateral.masses,
        nodes=len(structure.layout.names),
        members=len(members),
        end_sections=end_sections,
        crushing=_crushing(members, end_sections) if modelling.elements == "fibre" else [],
        supports=[node + 1 for node in structure.layout.supports],
        translations={way: number for way, number in numbers.items() if way != "twist"},
        freedoms=freedoms,
        weight=structure.loads.total,
    )


def _crushing(
    members: Sequence[MemberProperties], end_sections: list[int]
) -> list[tuple[int, int, float]]:
    """Past this strain at its axis a column stands only on fibres that would have buckled."""
    return [
        (tag, number, max(_LEAST_CRUSHING_STRAIN, end.section.laws[1].ultimate_strain))
        for tag, (member, last) in enumerate(zip(members, end_sections, strict=True), 1)
        if last and member.span.kind != "beam"
        for number, end in zip((1, last), next(iter(member.ends.values()))[::2], strict=True)
    ]


def _nodes_and_floors(script: Script, structure: Structure) -> None:
    layout, lateral = structure.layout, structure.lateral
    kept = _IN_PLANE if layout.plane else range(6)

    def node(index: int, x: float, y: float, z: float) -> None:
        script.add("node", index + 1, *((x, z) if layout.plane else (x, y, z)))

    def fix(index: int, held: Sequence[int]) -> None:
        script.add("fix", index + 1, *(int(freedom in held) for freedom in kept))

    for index, (x, y, z) in enumerate(layout.xyz.tolist()):
        # OpenSees drops a node from a diaphragm unless it is exactly in the plane.
        level = lateral.rigid_level_of.get(index)
        node(index, x, y, level.z if level else z)
    for index, support in layout.supports.items():
        fix(index, HELD[support])
    # Only a floor's own centre is ever retained, so constraints cannot form a chain.
    for level in lateral.levels:
        if not level.rigid:
            continue
        node(level.point, level.centre[0], level.centre[1], level.z)
        fix(level.point, (2, 3, 4))
        if layout.plane:
            for index in level.nodes:
                script.add("equalDOF", level.point + 1, index + 1, 1)
        else:
            script.add("rigidDiaphragm", 3, level.point + 1, *(index + 1 for index in level.nodes))


def _gravity(script: Script, structure: Structure, vertical: int, freedoms: int) -> None:
    script.add("timeSeries", "Linear", GRAVITY_PATTERN)
    script.add("pattern", "Plain", GRAVITY_PATTERN, GRAVITY_PATTERN)
    for node, load in enumerate(structure.loads.on_nodes.tolist(), 1):
        if load:
            script.add(
                "load", node, *(-load if k == vertical else 0.0 for k in range(1, freedoms + 1))
            )
    for tag, (span, load) in enumerate(structure.loads.along.items(), 1):
        if load:
            across = (span.x[0],) if structure.layout.plane else (span.y[2], span.z[2])
            parts = (-load * share + 0.0 for share in (*across, span.x[2]))
            script.add("eleLoad", "-ele", tag, "-type", "-beamUniform", *parts)


def _strut_materials(script: Script, structure: Structure, *, yielding: bool) -> list[int]:
    """Each strut has unit area, so its material's stress is its force."""
    tags = []
    for strut in structure.diagonals:
        if yielding and strut.strength:
            peak = 2 * strut.strength / strut.EA  # Concrete01 then starts at the slope EA
            end = peak + (1 - _STRUT_RESIDUAL) * strut.strength / (_STRUT_SOFTENING * strut.EA)
            values = (-strut.strength, -peak, -_STRUT_RESIDUAL * strut.strength, -end)
            tags.append(script.define("uniaxialMaterial", "Concrete01", *values))
        elif yielding and strut.paired:
            raise InputError(
                f"The infill of {strut.name} has no strength, which a nonlinear analysis needs. "
                "Give it tau_MPa or fm_MPa, or set elements = 'elastic'."
            )
        else:
            # Two bars that take tension stand for the one that is in compression.
            EA = strut.EA / 2 if strut.paired else strut.EA
            tags.append(script.define("uniaxialMaterial", "Elastic", EA))
    return tags


def _struts(script: Script, structure: Structure, materials: list[int]) -> list[Command]:
    first = len(structure.layout.spans) + 1
    for tag, (strut, material) in enumerate(
        zip(structure.diagonals, materials, strict=True), first
    ):
        i, j = strut.nodes
        script.add("element", "Truss", tag, i + 1, j + 1, 1.0, material, "-doRayleigh", 1)
    return script.take()
