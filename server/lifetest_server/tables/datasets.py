"""The data sets that come with Lifetest. Their units and credit stand in the table of their README."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from lifetest_server.basics.errors import InvalidInputError, NotFoundError
from lifetest_server.tables.grid import quoted

# A set's folder says what it holds. Other folders hold files that are not tables of observations.
_KINDS = {".": "life_data", "histories": "histories", "degradation": "measurements"}


@dataclass(frozen=True)
class Dataset:
    name: str
    kind: str
    time_unit: str
    description: str


def folder() -> Path:
    """Beside the packages in an installed wheel, and at the root of a checkout."""
    packages = Path(__file__).resolve().parents[2]
    installed = packages / "lifetest_datasets"
    return installed if installed.is_dir() else packages.parent / "datasets"


@cache
def catalogue() -> dict[str, Dataset]:
    found = {}
    for line in (folder() / "README.md").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip().replace("`", "") for cell in line.strip().strip("|").split("|")]
        if len(cells) < 4:
            continue
        name, unit, origin, carrier = cells[:4]
        kind = _KINDS.get(str(PurePosixPath(name).parent))
        if kind and (folder() / f"{name}.csv").is_file():
            found[name] = Dataset(name, kind, unit, f"{origin}; as carried by {carrier}" if carrier else origin)
    return dict(sorted(found.items()))


def load(name: str, kind: str) -> tuple[Dataset, bytes]:
    """A set by its name, with or without its folder."""
    for dataset in catalogue().values():
        if name in (dataset.name, PurePosixPath(dataset.name).name):
            if dataset.kind != kind:
                problem = f"{dataset.name} holds {dataset.kind}, not {kind}".replace("life_data", "life data")
                raise InvalidInputError(problem, "dataset")
            return dataset, (folder() / f"{dataset.name}.csv").read_bytes()
    choices = ", ".join(dataset.name for dataset in catalogue().values() if dataset.kind == kind)
    raise NotFoundError(f"there is no data set {quoted(name)}; choose from {choices}", "dataset")


def model_paths() -> dict[str, Path]:
    """The example models by name."""
    return {path.stem: path for path in sorted((folder() / "systems").iterdir())}


def model_text(name: str) -> str:
    paths = model_paths()
    if name not in paths:
        raise NotFoundError(f"there is no example {quoted(name)}; choose from {', '.join(paths)}", "example")
    return paths[name].read_text(encoding="utf-8")
