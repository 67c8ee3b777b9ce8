"""Sphinx settings for the manual."""

import os

from sphinx_astropy.conf.v2 import *  # noqa: F403

import astroprec

project = "astroprec"
author = "The astroprec developers"
copyright = f"2026, {author}"
version = release = astroprec.__version__

# Links into other projects' manuals need the network, so they are made only on request.
if not os.environ.get("ASTROPREC_DOCS_ONLINE"):
    intersphinx_mapping = {}

html_theme = "pydata_sphinx_theme"
html_title = "astroprec"
html_favicon = html_logo = None
html_theme_options = {"navbar_center": [], "secondary_sidebar_items": []}
html_sidebars = {"**": ["contents.html"]}
html_show_sourcelink = False
templates_path = ["_templates"]

plot_include_source = True
plot_html_show_source_link = plot_html_show_formats = False
plot_formats = [("png", 110)]
