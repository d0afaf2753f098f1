"""Sugano and Koreishi (1973): trilinear skeletons of members, framed walls and joints.

The paper's stresses are in kgf/cm2; here they are in MPa.
"""

import math

KGF_CM2 = 0.0980665  # MPa
PT_RANGE, SHEAR_RATIO_RANGE, AXIAL_RANGE = (0.004, 0.028), (2.0, 5.0), (0.0, 0.55)  # of eq. 4
JOINT_FC_LIMIT_MPA = 420 * KGF_CM2  # of eqs. 11 and 13
JOINT_YIELD_STRAIN = 0.005  # eq. 14


def cracking_moment_kNm(*, fc_MPa: float, axial_kN: float, area: float, modulus: float) -> float:
    """Eqs. 1 and 2, with the transformed section's area and section modulus."""
    rupture_MPa = 1.8 * math.sqrt(fc_MPa / KGF_CM2) * KGF_CM2
    return (1000 * rupture_MPa + axial_kN / area) * modulus


def yield_moment_kNm(
    *, b: float, h: float, g1: float, pt: float, nu: float, fc_MPa: float, fy_MPa: float
) -> float:
    """Eq. 3; g1 is (d - d') / h and pt the tension steel over b h."""
    return (g1 * pt * fy_MPa / fc_MPa + 0.5 * nu * (1 - nu)) * 1000 * fc_MPa * b * h**2


def stiffness_reduction(
    *, n: float, pt: float, shear_ratio: float, nu: float, d_over_h: float
) -> float:
    """Alpha_y of eq. 4: secant stiffness at yield over the initial one."""
    return (0.043 + 1.64 * n * pt + 0.043 * shear_ratio + 0.33 * nu) * d_over_h**2


def wall_cracking_stress_MPa(*, column_steel_ratio: float, fc_MPa: float) -> float:
    """Eq. 5; the ratio is one boundary column's steel over the wall's section."""
    return (4.3 * column_steel_ratio + 0.05) * fc_MPa


def wall_yield_stress_MPa(
    *,
    length: float,
    height: float,
    thickness: float,
    column_steel_MPa: float,
    web_steel_MPa: float,
    axial_stress_MPa: float,
    fc_MPa: float,
) -> float:
    """Eqs. 6 and 7; the steel terms are Ag sigma_y / Aw and pw sigma_wy."""
    aspect = height / length
    truss = (column_steel_MPa + web_steel_MPa * (1 - aspect**2) / 2 + axial_stress_MPa / 2) / aspect
    crushing = 5.6 * thickness * fc_MPa / math.hypot(length, height)
    return min(truss, crushing) + web_steel_MPa * aspect


def wall_stiffness_reduction(*, web_steel_MPa: float, fc_MPa: float) -> float:
    """Beta_y of eq. 8."""
    return 0.46 * web_steel_MPa / fc_MPa + 0.14


def joint_shear_stress_MPa(
    *,
    shear_kN: float,
    storey_height: float,
    span: float,
    thickness: float,
    width: float,
    depth: float,
) -> float:
    """Eq. 9: the panel's stress under a column shear; `width` and `depth` are the panel's."""
    lever = 1 - width / span - depth / storey_height
    return lever * shear_kN * storey_height / (thickness * width * depth) / 1000


def joint_cracking_stress_MPa(*, fc_MPa: float, axial_stress_MPa: float) -> float:
    """Eqs. 10 and 11."""
    tensile = fc_MPa * (0.205 - 0.0004 * fc_MPa / KGF_CM2)
    return math.sqrt(tensile**2 + tensile * axial_stress_MPa)


def joint_yield_stress_MPa(*, fc_MPa: float, hoop_steel_MPa: float) -> float:
    """Eqs. 12 and 13; the steel term is pw sigma_wy."""
    return fc_MPa * (0.51 - 0.001 * fc_MPa / KGF_CM2) + 2.7 * math.sqrt(hoop_steel_MPa * KGF_CM2)
