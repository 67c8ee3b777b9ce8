"""A keyword or flag that a message advises exists wherever that message can appear.

The messages are found in the source. `REACHED_FROM` says who can get those of each
file, so advice in a file that is not listed there fails until it is.
"""

import ast
import inspect
import re
from pathlib import Path

import pytest
from astropy.coordinates import AltAz, SkyCoord, frame_transform_graph

import astroprec as ap
from astroprec import lab, sky
from astroprec.cli import main
from astroprec.cli._flags import as_flags

from .helpers import OBSERVER, PRECESSION_NAMES

SOURCE = Path(ap.__file__).parent
# A flag, or a keyword that is not inside the brackets of an example
WORD = re.compile(r"(?<![\w-])--[a-z][a-z-]+[a-z]|(?<![\w({-])(?<!, )[a-z_]{2,}=(?!=)")
# These hold the commands' help, a repr and a shared piece of docstring.
NOT_MESSAGES = (
    "_options.py",
    "cli/_arguments.py",
    "_orientation.py",
    "_barycentric.py",
)

ON_THE_GROUND = [ap.Horizontal, ap.LocalEquatorial]
RISINGS = [sky.rise_set, sky.events, "rise"]
BODY_PLACERS = [ap.get_body, *RISINGS, sky.heliacal, sky.plot_sky, "position", "chart"]
PLACE_READERS = [*ON_THE_GROUND, *RISINGS, sky.alignments, "position", "align", "chart"]
# Functions and classes, and the names of commands
REACHED_FROM = {
    "_core/_places.py": PLACE_READERS,
    "astrometry/_model_erfa.py": [ap.ModelErfa],
    "astrometry/_motion.py": [SkyCoord],
    "astrometry/_viewpoint.py": ON_THE_GROUND,
    "catalogues/": [ap.read_catalogue, "transform"],
    "ephemeris/": BODY_PLACERS,
    "frames/graph/_warnings.py": OBSERVER,
    "frames/provider/": [AltAz],
    "lab/_consistency.py": [lab.revise_precession],
    "lab/_ecliptic_fit.py": [lab.fit_ecliptic],
    "lab/_planetary_theories.py": [lab.fit_ecliptic],
    "lab/_offsets.py": [lab.pole_offsets],
    "nutation/": [ap.TrueEquatorial, ap.Orientation, ap.get_body, ap.ModelAstrom],
    "orientation/_of_date.py": [*OBSERVER, ap.Orientation, ap.ModelAstrom],
    "orientation/_sidereal.py": [ap.sidereal_time],
    "rotation/_eop.py": [*ON_THE_GROUND, ap.Terrestrial, ap.Orientation],
    "rotation/_offsets.py": [ap.TrueEquatorial, ap.Orientation, ap.ModelAstrom],
    "sky/_epoch_": [sky.fit_epoch, "date"],
    "sky/_heliacal.py": [sky.heliacal],
    "sky/_risings.py": RISINGS,
    "stars/_uncertainty.py": [ap.star_uncertainty],
    "cli/_frames.py": ["position", "transform"],
    "cli/_observations.py": ["date"],
    "cli/_output.py": {
        "--overwrite": ["transform", "chart", "compare", "vlbi", "date"],
        "--format": ["transform"],
    },
    "cli/_star_names.py": ["date", "transform"],
    "cli/_position.py": ["position"],
    "cli/_reports.py": ["compare"],
    "cli/_sky.py": {
        "--limb": ["rise"],
        "--years": ["align", "date"],
        "--azimuth": ["align"],
    },
    "cli/_target.py": ["position", "rise"],
    "cli/_transform.py": ["transform"],
}


def messages(path):
    """Yield the pieces of text in a file, apart from docstrings."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docstrings = {id(n.value) for n in ast.walk(tree) if isinstance(n, ast.Expr)}
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and id(node) not in docstrings and " " in node.value.strip():
            yield node.value


def advice():
    """Return each file, with the keywords and flags that its messages name."""
    found = {}
    for path in sorted(SOURCE.rglob("*.py")):
        name = path.relative_to(SOURCE).as_posix()
        text = "\n".join(messages(path))
        if not name.endswith(NOT_MESSAGES) and (words := WORD.findall(text)):
            found[name] = set(words)
    return found


def keywords_of(function):
    if function is SkyCoord:
        return set(frame_transform_graph.frame_attributes)
    if hasattr(function, "frame_attributes"):
        return set(function.frame_attributes)
    return set(inspect.signature(function).parameters)


def flags_of(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    options = capsys.readouterr().out.partition("examples:")[0]
    return set(re.findall(r"(?:\[| )(--[a-z-]+)", options.partition("\n\n")[0]))


ADVICE = advice()


@pytest.mark.parametrize("file", ADVICE)
def test_what_is_advised_exists(file, capsys):
    (callers,) = (each for key, each in REACHED_FROM.items() if file.startswith(key))
    for word in ADVICE[file]:
        for caller in callers.get(word, []) if isinstance(callers, dict) else callers:
            if isinstance(caller, str):
                flag = as_flags(f"`{word}`").strip("`")
                assert flag in flags_of(caller, capsys), f"{caller} has no {flag}"
            else:
                assert word.rstrip("=") in keywords_of(caller), f"{caller}: {word}"
    if isinstance(callers, dict):
        assert ADVICE[file] <= callers.keys()


@pytest.mark.parametrize("name", [*PRECESSION_NAMES, "nutation"])
def test_a_models_warning_advises_no_keyword(name):
    """It can appear anywhere, even in the model's own methods."""
    model = (
        ap.get_nutation("IAU2006") if name == "nutation" else ap.get_precession(name)
    )
    assert not WORD.search(model._advice)


@pytest.mark.filterwarnings("default")
def test_the_command_shows_keywords_as_flags(capsys):
    main(
        ["rise", "Moon", "--time", "568 BCE", "--location", "44,32", "--horizon", "-6"]
    )
    main(["rise", "Pluto", "--time", "now", "--location", "44,32"])
    main(["rise", "Sun", "--time", "now", "--location", "44,320"])
    said = capsys.readouterr().err
    assert {"--ephemeris", "--pressure", "--location"} <= set(WORD.findall(said))
    assert "=" not in said
