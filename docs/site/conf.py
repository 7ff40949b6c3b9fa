"""The site's settings. Its source is the checkout, so relative links mean the same in both."""

import sys
from pathlib import Path

import wilnet

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE / "extensions"))

project = "wilnet"
release = wilnet.__version__
copyright = "The wilnet contributors"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "docstrings",
    "generated_pages",
    "offline",
    "source_pages",
]
root_doc = "README"
include_patterns = ["README.md", "docs/**"]
# Sphinx walks every folder that is not excluded, and results/ may hold many thousands of files.
exclude_patterns = [".*", "build", "resources", "results", "docs/site/templates"]
templates_path = [str(HERE / "templates")]  # autosummary needs the whole path

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only, as the quotes in docstrings are Python's
highlight_language = "text"

default_role = "literal"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_use_ivar = True
strip_signature_backslash = True  # without it, `classes_` loses its underscore

html_theme = "furo"
html_title = f"wilnet {release}"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_extra_path = ["index.html"]
html_copy_source = False
html_show_sphinx = False
