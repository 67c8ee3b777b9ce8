"""Places, dates and coordinates as people type them."""

import pytest

STAR = ("position", "211.1 64.4", "--time", "J2020")


@pytest.mark.parametrize(
    "typed",
    [
        "18.4,-33.9", "33.9S,18.4E", "33.9s,18.4e", "18.4 -33.9", "33.9 S 18.4 E",
        "18.4E 33.9S 0", "S33.9 E18.4", "33.9 S, 18.4 E, 0 m", "33d54m00sS,18d24m00sE",
        "33 54 00 S 18 24 00 E", "33°54′S 18°24′E", "33.9 south 18.4 east",
        "18.4,33.9S",
        "18d24m00s,-33d54m00s", "18.4, -33.9", "33.9S 18.4", "18.4 33.9S",
        "33S54 18E24", "18e24,33s54", "33S54'00 18E24'00", "33 S 54 18 E 24",
    ],
)  # fmt: skip
def test_one_place_in_many_spellings(run, typed):
    for words in ([typed], typed.split()):
        result = run(*STAR, "--location", *words)
        assert "longitude 18.4 east, latitude -33.9 north, 0 m" in result.err


@pytest.mark.parametrize(
    "typed",
    [
        "-33.9S,18.4E",
        "-33.9N,18.4E",
        "33.9N,-18.4W",
        "+33.9S,18.4E",
        "33.9N,18.4S",
        "N33.9S,18E",
        "33.9",
        "18,33,5N",
    ],
)
def test_contradictions_are_refused(run, typed):
    result = run(*STAR, "--location", typed)
    assert (result.status, result.out) == (1, "")
    assert "Cannot read" in result.err


@pytest.mark.parametrize(
    "line",
    [
        "06 45 09 -16 42 58 --time 21 June 2560 BC 22:00 --location 29.98 N 31.13 E",
        "--location 31.13,29.98 06h45m09s -16d42m58s --time -2559-06-21 22:00",
        "--time -2559-06-21T22:00 06:45:09 -16:42:58 --location 31.13 29.98",
    ],
)
def test_no_quotes(run, line):
    quoted = "06h45m09s -16d42m58s", "--time", "2560 BCE-06-21 22:00"
    expected = run("position", *quoted, "--location", "31.13,29.98")
    assert run("position", *line.split()) == expected


def test_now_is_recorded_as_a_date(transform):
    assert transform("ra,dec\n1,2\n", time="now").table.meta["time"].startswith("JD 24")
