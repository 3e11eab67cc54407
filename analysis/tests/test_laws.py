"""The quick forms of the laws in scripts/physics.py: small seeded samples, at the users' step."""

import pytest

import physics
from programs import SIMULATOR
from studies.runs import Study

QUICK = (
    "slender",
    "coil",
    "viscosity",
    "relaxation",
    "rest",
    "waves",
    "diameter",
    "pressure",
    "thin",
    "binding",
    "gap",
    "torn",
    "crowd",
)


@pytest.mark.parametrize("name", QUICK)
def test_the_law_holds(name, tmp_path):
    findings = list(physics.LAWS[name][1](Study(SIMULATOR, tmp_path, quick=True)))
    assert findings
    assert all(finding.passed for finding in findings), "\n".join(map(str, findings))
