"""The strain and the shear stress of a run, and how far that stress can be trusted."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from semiflex.curves import Booleans, Floats, Integers
from semiflex.observables import cautions
from semiflex.observables.fits import level_margin, rise
from semiflex.observables.sampling import Interval, mean
from semiflex.results import ResultError, Source, has_biased_stress, is_thermal, members, source

# What is not worth a note, as a share of the result's largest value.
NEGLIGIBLE_BIAS, _NEGLIGIBLE_NOISE = 0.02, 0.05
_STANDARD_ERRORS = 2  # between realizations, within which of 0 a value is lost


@dataclass(frozen=True)
class Record:
    """The shear stress is the mean over the steps from one frame to the next."""

    step: Integers  # [frame]
    strain: Floats  # [frame]
    stress: Floats  # [realization, frame], NaN where one has not come so far
    time_step: float
    units: str
    is_thermal: bool
    is_biased: list[bool]  # [realization]

    @classmethod
    def of(cls, result: Source) -> Self:
        strains, stresses, is_biased = [], [], []
        for member in members(result):
            if "mean_stress" not in member or not np.ptp(member["shear_strain"].values) > 0:
                refusal = f"{source(member)}: its box is not sheared; moduli need a box.shear"
                continue
            strains.append(member["shear_strain"].load())
            shear_stress = member["mean_stress"].isel(xyz=0, xyz2=1).load()
            stresses.append(shear_stress.swap_dims(frame="step"))
            is_biased.append(has_biased_stress(member))
            time_step, thermal = float(member.attrs["time_step"]), is_thermal(member)
        if not strains:
            raise ResultError(refusal)
        longest = max(strains, key=len)
        step = longest["step"].values
        stress = np.array([one.reindex(step=step).values for one in stresses])
        unit = str(stresses[0].attrs["units"])
        return cls(step, longest.values, stress, time_step, unit, thermal, is_biased)

    @property
    def onset(self) -> int:
        """The last frame before the strain begins."""
        return int(np.flatnonzero(self.strain != self.strain[0])[0]) - 1

    @property
    def middle(self) -> Floats:
        """[frame], the mean of those steps' numbers."""
        return np.append(self.step[0], (self.step[:-1] + 1 + self.step[1:]) / 2)

    @property
    def pooled(self) -> Floats:
        """[frame], the mean of the realizations that have come furthest; others would add jumps."""
        frames = np.isfinite(self.stress).sum(axis=1)
        return mean(self.stress[frames == frames.max()])

    def after(self, skip: float) -> Booleans:
        """[frame]"""
        return self.step * self.time_step > skip

    def at_rest(self, skip: float) -> Booleans:
        """[frame]. Step 0 serves for want of others, but a thermal run has only a part of it."""
        may_use_start = self.onset == 0 and skip == 0 and not self.is_thermal
        return (np.arange(self.step.size) <= self.onset) & (self.after(skip) | may_use_start)

    def table(self, dimension: str, **samples: Floats) -> xr.Dataset:
        """From each quantity [realization, dimension]."""
        variables: dict[str, xr.Variable] = {}
        for name, own in samples.items():
            variables |= Interval.around(mean(own), own).variables(name, (dimension,), self.units)
        return xr.Dataset(variables)

    def notes_on_rest(self, skip: float, signal: float) -> list[str]:
        """Whether the stress at rest would have changed, by the end, beside the stress `signal`."""
        rest = self.at_rest(skip)
        time, stress = self.middle[rest], self.pooled[rest]
        if time.size < 2:
            is_loaded = (
                not self.is_thermal and abs(self.pooled[self.onset]) > NEGLIGIBLE_BIAS * signal
            )
            return [cautions.of_unknown_rest()] if is_loaded else []
        change = rise(time, stress, is_noisy=self.is_thermal) * (self.step[-1] - time.mean())
        # A quick relaxation is over long before the strain, but stays in the mean.
        late = slice(time.size // 2, None)
        offset = abs(stress.mean() - stress[late].mean()) - level_margin(time[late], stress[late])
        if np.fmax(abs(change), offset) > NEGLIGIBLE_BIAS * signal:
            return [cautions.of_stress_drift("rest longer before the strain, and skip the start")]
        return []


def is_lost(table: xr.Dataset, name: str, margin: Floats | float, largest: float) -> Booleans:
    """Which values cannot be told from 0, given the `margin` of the noise within the series."""
    margin = np.fmax(margin, _STANDARD_ERRORS * table[f"{name}_standard_error"].values)
    lost: Booleans = (np.abs(table[name].values) < margin) & (margin > _NEGLIGIBLE_NOISE * largest)
    return lost
