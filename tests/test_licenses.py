"""The folder of licences accounts for all the data that the package ships."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
CREDITS = (ROOT / "licenses/README.md").read_text("utf-8")


def test_every_data_file_has_its_source():
    package = ROOT / "astroprec"
    paths = [path.relative_to(package) for path in package.glob("**/data/*")]
    assert paths
    assert [path for path in paths if f"`{path.as_posix()}`" not in CREDITS] == []


def test_every_notice_says_what_it_is_for():
    names = [path.name for path in ROOT.glob("licenses/*.txt")]
    assert "ERFA.txt" in names
    assert [name for name in names if f"`{name}`" not in CREDITS] == []
