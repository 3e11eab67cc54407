"""The meshes and steps on which a law is tried, and the inputs that the laws share."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from laws.actin import KT
from studies.runs import Run, Settings, Study

RADIUS, PERSISTENCE_LENGTH = 3.5e-3, 17  # um, of actin at its true size


@dataclass(frozen=True)
class Case:
    """One mesh and one step. Counts of steps are given for the longer one, which users take."""

    study: Study
    elements: int
    user_step: float
    division: int

    def __str__(self) -> str:
        mesh = "1 element" if self.elements == 1 else f"{self.elements} elements"
        return f"{mesh}, {self.user_step / self.division:.3g} s"

    def actin(self, **keys: object) -> Settings:
        material = {"name": "actin", "radius": RADIUS, "persistence_length": PERSISTENCE_LENGTH}
        return {**material, "elements": self.elements, **keys}

    def run(self, name: str, config: Settings, *, steps: int, every: int, realizations: int) -> Run:
        """In water, and with the defaults for all that `config` leaves out."""
        whole = {
            "fluid": {"viscosity": 1e-3, "kT": KT},
            "time": {"step": self.user_step / self.division, "steps": steps * self.division},
            "output": {"every": every * self.division},
            "ensemble": {"realizations": realizations},
            **config,
        }
        return self.study.simulate(f"{name}-{self.elements}-{self.division}", whole)


def cases(study: Study, meshes: tuple[int, int], user_step: float) -> Iterator[Case]:
    """Two meshes at two steps. A quick study has the first mesh at the longer step alone."""
    for elements, division in product(meshes, (1, 4)):
        yield Case(study, elements, user_step, division)
        if study.quick:
            return
