"""Seismic modelling and assessment of reinforced-concrete frame buildings on OpenSees.

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib as _importlib
import typing as _typing

from framekit._version import __version__

_MODULES = {
    "errors": "AnalysisError EngineError FramekitError FramekitWarning InputError",
    "materials.grades": "Concrete Steel",
    "sections.base": "ElasticSection",
    "sections.shapes": "Circle LBeam Rectangle TBeam Wall",
    "sections.curves": "interaction moment_curvature moment_curvatures",
    "stiffness.member_end": "MemberEnd",
    "stiffness.registry": "register_rule stiffness_rules",
    "stiffness.skeletons": "sugano_joint sugano_joint_stress_MPa sugano_member sugano_wall",
    "stiffness.table": "load_members",
    "motions.loading": "load_motion load_motions",
    "motions.motion": "Motion",
    "motions.site": "Site",
    "model.building": "Building Floor Member Node Panel Slab Strut",
    "model.code_minimum": "code_minimum",
    "model.documents": "model_names",
    "model.files": "load_model",
    "model.grid": "Grid Override Storey grid_building",
    "model.infill": "Infill",
    "model.settings": "Checks Modelling",
    "analysis.gravity": "gravity",
    "analysis.history": "history",
    "analysis.members": "member_sections member_stiffness",
    "analysis.modal": "modal",
    "analysis.pushover": "pushover",
    "analysis.spectral": "lateral_force response_spectrum",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = ["__version__", *sorted(_HOMES)]


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(_importlib.import_module(f"framekit.{_HOMES[name]}"), name)
