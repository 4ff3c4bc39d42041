"""The manual's pages, as a Markdown renderer reads them."""

from functools import cache
from pathlib import Path

from limnopulse.views.manual.markdown import parse

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def _tokens(page):
    return parse(page.read_text(encoding="utf-8"))


def blocks(page):
    """Each example's language and text. One that names no language is taken for shell."""
    found = (token for token in _tokens(page) if token.type in ("fence", "code_block"))
    return [(token.info.strip() or "sh", token.content) for token in found]


def links(page):
    inline = (child for token in _tokens(page) for child in token.children or ())
    return [target for one in inline if (target := one.attrGet("href") or one.attrGet("src"))]


def anchors(page):
    return [token.attrs["id"] for token in _tokens(page) if token.type == "heading_open"]
