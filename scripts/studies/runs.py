"""Runs of the simulator, each in a folder of its own."""

import json
import math
import re
import resource
import subprocess
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

import semiflex
from semiflex.curves import Floats

ROOT = Path(__file__).resolve().parents[2]
_COST_FILE = "cost.json"
_BAD_INPUT = 2  # the simulator's exit status

Settings = Mapping[str, object]


class RunError(Exception):
    """The simulator did not finish. It has said why on standard error."""


@dataclass(frozen=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float


@dataclass(frozen=True)
class Run:
    folder: Path

    def frames(self) -> xr.Dataset:
        """The first realization, in memory."""
        with semiflex.open(self.folder / "realization-0000.nc") as realization:
            return realization.load()

    def each(self, measure: Callable[[xr.Dataset], ArrayLike]) -> Floats:
        """[realization, ...]"""
        return np.array([measure(one.load()) for one in semiflex.realizations(self.folder)])

    def cost(self) -> Cost | None:
        """Known only for a run that went from start to finish in one go."""
        file = self.folder / _COST_FILE
        return Cost(**json.loads(file.read_text())) if file.exists() else None


@dataclass(frozen=True)
class Study:
    simulator: Path
    folder: Path
    overwrite: bool = False
    quick: bool = False  # small samples, judged by their larger errors

    def run(self, config: str, name: str, settings: Settings | None = None) -> Run:
        """Run configs/CONFIG.yaml with some keys overridden, or finish what is left of it."""
        file = ROOT / "configs" / f"{config}.yaml"
        return self._run(file, self.folder / "runs" / config / name, settings)

    def simulate(self, name: str, config: Settings) -> Run:
        """The same for a whole configuration, which is saved beside its results."""
        file = self.folder / "runs" / f"{name}.yaml"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(config))
        return self._run(file, file.with_suffix(""), None)

    def _run(self, file: Path, folder: Path, settings: Settings | None) -> Run:
        command = [str(self.simulator), "run", str(file), "-o", str(folder), "--quiet"]
        for key, value in (settings or {}).items():
            command += ["--set", f"{key}={json.dumps(value)}"]
        if self.overwrite:
            command.append("--overwrite")
        if afresh := self.overwrite or not any(folder.glob("realization-*.nc")):
            (folder / _COST_FILE).unlink(missing_ok=True)
        status, cost = _execute(command)
        if status != 0:
            advice = "; --overwrite replaces older results" if status == _BAD_INPUT else ""
            raise RunError(f"{folder} ended with status {status}{'' if afresh else advice}")
        if afresh:
            (folder / _COST_FILE).write_text(json.dumps(asdict(cost)))
        return Run(folder)


def _execute(command: list[str]) -> tuple[int, Cost]:
    start, cpu_before, peak = time.monotonic(), _children_cpu_seconds(), math.nan
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = _peak_megabytes(process.pid) or peak
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout=0.1)
    cpu_seconds = _children_cpu_seconds() - cpu_before
    return process.returncode, Cost(time.monotonic() - start, cpu_seconds, peak)


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _peak_megabytes(process: int) -> float | None:
    """From /proc, because getrusage would count this Python's memory as the child's."""
    try:
        status = Path(f"/proc/{process}/status").read_text()
    except OSError:
        return None
    match = re.search(r"VmHWM:\s*(\d+) kB", status)
    return int(match[1]) * 1024 / 1e6 if match else None
