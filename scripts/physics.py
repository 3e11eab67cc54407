"""Set thermal filaments beside the laws that they should obey, and check that they never cross.

Run it with the Python of .venv. It exits 1 if a run or a comparison fails. Finished runs are kept,
so the same command continues where it was stopped.
"""

from laws import chain, gap, gels, rheology, rod, solution, topology, tube, volume
from studies.command import Command, Part

LAWS: dict[str, tuple[str, Part]] = {
    "rod": ("A rod's diffusion", rod.diffuse),
    "slender": ("Slender rods, over Tirado's cylinder", rod.diffuse_slender),
    "coil": ("A coil's size, over the wormlike chain's", chain.coil),
    "chain": ("The wormlike chain", chain.bend),
    "motion": ("Transverse motion", chain.move),
    "viscosity": ("Sheared rods, over the stress of their directions", rheology.shear),
    "relaxation": ("Rods after a step strain, over their law", rheology.relax),
    "rest": ("The stress at rest, over n kT", rheology.rest),
    "waves": ("Free filaments under oscillation, over the 3/4 law", rheology.oscillate),
    "diameter": ("The apparent diameter", volume.exclude),
    "pressure": ("The pressure of hard rods", volume.press),
    "thin": ("P / n kT of thin filaments", volume.press_thin),
    "binding": ("Short links beside contact, over detailed balance", volume.bind),
    "gap": ("The gap between two filaments", gap.press),
    "tube": ("The tube", tube.confine),
    "bundle": ("A twisted bundle", topology.twist_bundle),
    "knot": ("A trefoil knot", topology.pull_knot),
    "torn": ("Crossings in gels sheared to a strain of 4", topology.tear_gel),
    "crowd": ("Crossings among dense rods", topology.crowd_rods),
    "solution": ("Entangled actin", solution.entangle),
    "shear": ("A sheared solution", gels.shear_solution),
    "ramp": ("A gel under a ramp", gels.stiffen),
    "step": ("A gel after a step", gels.relax),
    "oscillation": ("A gel under oscillation", gels.oscillate),
    "convergence": ("A gel's moduli on two meshes and at two steps", gels.converge),
    "bundling": ("Bundling by transient links", gels.bundle),
}

main = Command("physics", __doc__, LAWS)

if __name__ == "__main__":
    raise SystemExit(main())
