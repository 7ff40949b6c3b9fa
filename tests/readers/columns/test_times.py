"""The stamps that programs write, and dates at the ends of the calendar, under any pandas."""

import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from wilnet.readers.columns.deciding import Rules, decide
from wilnet.readers.columns.times import looks_like_time, read_times


def read(cells):
    facts = decide("x", pd.Series(cells), Rules()).facts()
    return facts["type"], facts.get("range"), facts["missing"]


@pytest.mark.parametrize(
    "stamp",
    [
        "Wed Mar 03 10:00:00 +0000 2021",  # Twitter
        "Wed Mar 03 15:30:00 +0530 2021",
        "Wed Mar  3 10:00:00 2021",  # ctime
        "Wed Mar  3 10:00:00 UTC 2021",  # date
        "Wed Mar  3 05:00:00 AM EST 2021",
        "Wed Mar  3 10:00:00 CET 2021",  # other zones' names are ambiguous: the clock counts
        "Wed Mar 3 11:00:00 2021 +0100",  # git
        "Wed, 03 Mar 2021 11:00:00 +0100",  # RFC 2822
        "Wed,  3 Mar 2021 02:00:00 -0800 (PST)",
        "3 Mar 2021 03:00 PDT",
        "Wed, 03 Mar 2021 10:00:00 GMT",  # HTTP
        "Wednesday, 03-Mar-21 10:00:00 GMT",
        "03/Mar/2021:11:00:00 +0100",  # Apache
        "[03/Mar/2021:03:00:00 -0700]",
        "[Wed Mar 03 10:00:00.123456 2021]",
        "Wed Mar 03 2021 11:00:00 GMT+0100 (Central European Standard Time)",  # JavaScript
        "2021-03-03 11:00:00 +0100 CET",  # Go
        "2021-03-03 10:00:00,123",  # Python's logging
        "March 3, 2021 at 10:00 AM",
    ],
)
def test_a_stamp_is_a_time(stamp):
    assert read([stamp, "2020-01-02", None]) == ("time", ["2020-01-02", "2021-03-03 10:00:00"], 1)


@pytest.mark.parametrize(
    "text", ["Meet Mar 3 10:00 in 2021", "3 Mar 2021 10:00 left", "5012-10-11", "[1, 2]", "May 3"]
)
def test_other_text_is_not(text):
    assert not looks_like_time(text)


def test_a_stamp_of_no_real_day_is_missing():
    stamps = ["Tue Feb 30 10:00:00 2021", "03/Mar/2021:25:00:00 +0000", "1 Mar 2021 10:00 +9900"]
    assert np.isnan(read_times(stamps, None).days).all()


FORMS = {
    "seconds": lambda cells: np.array(cells, "M8[s]"),
    "microseconds": lambda cells: np.array(cells, "M8[us]"),
    "with a zone": lambda cells: pd.Series(np.array(cells, "M8[us]")).dt.tz_localize("UTC"),
    "arrow": lambda cells: pd.arrays.ArrowExtensionArray(pa.array(cells)),
    "arrow dates": lambda cells: pd.arrays.ArrowExtensionArray(pa.array(cells).cast(pa.date32())),
    "objects": lambda cells: pd.Series(cells, dtype=object),
    "ISO 8601": lambda cells: [c and f"{c.isoformat()}Z" for c in cells],
    "day first": lambda cells: [c and f"{c:%d/%m}/{c.year:04}" for c in cells],
    "named": lambda cells: [c and f"{c:%d-%b}-{c.year:04}" for c in cells],
    "ctime": lambda cells: [c and c.ctime() for c in cells],
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("far", ["9999-12-31", "0001-01-01", "1600-02-03", "2999-12-31"])
def test_a_far_date_is_itself(form, far):
    dates = [far, "2020-01-22"]
    cells = [*map(datetime.datetime.fromisoformat, dates), None]
    assert read(FORMS[form](cells)) == ("time", sorted(dates), 1)


def test_the_last_moment_of_sql_server_beside_nanoseconds():
    cells = ["9999-12-31 23:59:59.9999999", "2020-01-02 10:00:00.123456789"]
    assert read(cells) == ("time", ["2020-01-02 10:00:00", "9999-12-31 23:59:59"], 0)


def test_a_duration_of_centuries_is_itself():
    spans = pd.Series(np.array([1, 200_000, "NaT"], "m8[D]").astype("m8[s]"))
    np.testing.assert_array_equal(decide("x", spans, Rules()).values, [1, 200_000, np.nan])
