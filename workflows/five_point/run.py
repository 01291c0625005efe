"""A five-point family at physical 2 -> 3 events: from its propagators to a dataset, which is then checked.

Usage: python workflows/five_point/run.py FOLDER [EVENTS] [WORKERS]
"""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import xarray
from zarr.storage import LocalStore

import gridder

HERE = Path(__file__).parent
CHECKED = 4
"""Events that are also computed from the propagators, with no differential equation in the invariants."""


def outgoing_momenta(count: int, chance: np.random.Generator) -> np.ndarray:
    """[event, particle, component] at s12 = 1, flat in phase space, by the algorithm RAMBO."""
    directions = chance.normal(size=(count, 3, 3))
    directions /= np.linalg.norm(directions, axis=-1, keepdims=True)
    energies = chance.gamma(2, size=(count, 3, 1))
    vectors = energies * directions
    # Boost the three to their rest frame, and scale their mass to 1.
    energy, vector = energies.sum(axis=1, keepdims=True), vectors.sum(axis=1, keepdims=True)
    mass = np.sqrt(energy**2 - (vector**2).sum(axis=-1, keepdims=True))
    gamma, boost = energy / mass, -vector / mass
    along = (boost * vectors).sum(axis=-1, keepdims=True)
    boosted = [gamma * energies + along, vectors + boost * (energies + along / (1 + gamma))]
    return np.concatenate(boosted, axis=-1) / mass


def events(count: int) -> dict[str, np.ndarray]:
    """The invariants, in units of the least s12, and the transverse momentum of the hardest particle."""
    chance = np.random.default_rng(1)
    s12 = 1 / chance.uniform(0.01, 1, count)
    p3, p4, p5 = (outgoing_momenta(count, chance) * np.sqrt(s12)[:, None, None]).swapaxes(0, 1)
    p1, p2 = (np.outer(np.sqrt(s12) / 2, [1, 0, 0, side]) for side in (1, -1))

    def twice_dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return 2 * (a * b) @ [1, -1, -1, -1]

    return {
        "s12": s12,
        "s23": -twice_dot(p2, p3),
        "s34": twice_dot(p3, p4),
        "s45": twice_dot(p4, p5),
        "s51": -twice_dot(p5, p1),
        "pt": np.max([np.hypot(p[:, 1], p[:, 2]) for p in (p3, p4, p5)], axis=0),
    }


def check(dataset: xarray.Dataset) -> bool:
    family, holds = gridder.load_family(HERE / "pentagon.yaml"), True
    print(f"{'event':>6}  {'pentagon at eps^0':>42}  {'difference':>10}  {'error':>7}")
    for event in np.linspace(0, dataset.sizes["point"] - 1, CHECKED, dtype=int):
        stored = dataset.isel(point=event).load()
        direct = family.evaluate({name: stored[name].item() for name in family.variables}, digits=18)
        differences = {}
        for name in family.integrals:
            pairs = zip(direct[name], stored.value.sel(integral=name).values, strict=True)
            differences[name] = float(max(abs(exact - value) for exact, value in pairs))
            holds &= differences[name] <= stored.error.sel(integral=name).item() + direct.error[name]
        pentagon = stored.sel(integral="pentagon", order=0)
        value, error = pentagon.value.item(), pentagon.error.item()
        print(f"{event:6}  {value:42.12e}  {differences['pentagon']:10.0e}  {error:7.0e}")
    return holds


def main(folder: Path, count: int = 2000, *workers: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("pentagon.yaml", "card.yaml"):
        shutil.copy(HERE / name, folder)
    columns = events(count)
    np.savetxt(
        folder / "events.csv",
        np.transpose([*columns.values()]),
        "%s",
        ",",
        header=",".join(columns),
        comments="",
    )
    out, options = folder / "pentagon.zarr", [f"--workers={number}" for number in workers]
    subprocess.run(
        [sys.executable, "-m", "gridder", "run", folder / "card.yaml", "--out", out, *options], check=True
    )
    if not check(xarray.open_zarr(LocalStore(out, read_only=True))):
        sys.exit("the dataset differs from the family beyond its errors")
    print("all agree with the family evaluated directly, within their errors")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
