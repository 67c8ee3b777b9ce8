"""Sphinx settings for the manual."""

import os
import sys

from sphinx.pycode import ModuleAnalyzer
from sphinx_astropy.conf.v2 import *  # noqa: F403

import astroprec

project = "astroprec"
author = "The astroprec developers"
copyright = f"2026, {author}"
version = release = astroprec.__version__

# Links into other projects' manuals need the network, so they are made only on Read
# the Docs, or on request.
if not (os.environ.get("READTHEDOCS") or os.environ.get("ASTROPREC_DOCS_ONLINE")):
    intersphinx_mapping = {}

html_theme = "pydata_sphinx_theme"
html_title = "astroprec"
html_favicon = html_logo = None
html_theme_options = {"navbar_center": [], "secondary_sidebar_items": []}
html_sidebars = {"**": ["contents.html"]}
html_show_sourcelink = False
templates_path = ["_templates"]

# The docstrings give the types, in terms that users know.
autodoc_typehints = "none"
autoclass_content = "class"

plot_include_source = True
plot_html_show_source_link = plot_html_show_formats = False
plot_formats = [("png", 110)]


def defining_module(app, public_module, name):
    """Tell Sphinx which file has the source of a public name.

    Sphinx would look at ``__module__``, but astroprec sets that to the public module,
    for the sake of pickles. So search the private modules for the definition.
    """
    if not public_module or not public_module.startswith("astroprec"):
        return None
    top_name = name.partition(".")[0]
    item = getattr(sys.modules[public_module], top_name)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("astroprec.") and vars(module).get(top_name) is item:
            analyzer = ModuleAnalyzer.for_module(module_name)
            analyzer.find_tags()
            if top_name in analyzer.tags:
                return module_name
    return None


def setup(app):
    app.connect("viewcode-follow-imported", defining_module)
