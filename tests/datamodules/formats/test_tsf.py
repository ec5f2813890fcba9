import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from datamodules.errors import InputError
from datamodules.formats import tsf

HEADER = """# caf\xe9, in Windows-1252
@relation example
@attribute series_name string
@attribute height numeric
@attribute start_timestamp date
@frequency hourly
@data
"""
Reading = st.none() | st.floats(allow_nan=False, allow_infinity=False)


def parse(text):
    return tsf.parse(text.encode("cp1252"), "some.tsf")


@given(st.lists(st.lists(Reading, min_size=1), min_size=1, max_size=5))
def test_what_is_written_is_read(series):
    cells = (",".join("?" if v is None else repr(v) for v in each) for each in series)
    lines = [f"00{i}:{i}.5:2017-01-02 0{i}-30-00:{text}" for i, text in enumerate(cells)]
    attributes, values, settings = parse(HEADER + "\n\n".join(lines))
    count = np.arange(len(series))
    assert attributes["series_name"].tolist() == [f"00{i}" for i in count]
    assert_array_equal(attributes["height"], count + 0.5)
    assert_array_equal(
        attributes["start_timestamp"], np.datetime64("2017-01-02T00:30") + 60 * count
    )
    assert settings == {"relation": "example", "frequency": "hourly"}
    for read, written in zip(values, series, strict=True):
        assert_array_equal(read, np.array(written, float))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "no series"),
        (HEADER + "a:1:2017-01-02 00-00-00", "line 8: expected 4 fields"),
        (HEADER + "a:1:2017-01-02 00-00-00:1,x", "line 8: .*'x'"),
        (HEADER + "a:1:2017-01-02 00-00-00:1,", "line 8"),
        (HEADER + "a:1:2017-01-02 00-00-00:inf", "line 8: .*infinite"),
        (HEADER + "a:1:02/01/2017:1", "line 8: .*02/01/2017"),
        (HEADER.replace("numeric", "complex"), "line 4: expected `@attribute"),
        ("a,b\n1,2", "line 1: .*'a,b'"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=rf"some\.tsf.*{message}"):
        parse(text)
