"""The manual's pages, as a Markdown renderer reads them."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def _tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    """Each example's language and text. One that names no language is taken for shell."""
    found = (token for token in _tokens(page) if token.type in ("fence", "code_block"))
    return [(token.info.strip() or "sh", token.content) for token in found]


def links(page):
    inline = (child for token in _tokens(page) for child in token.children or ())
    return [target for one in inline if (target := one.attrGet("href") or one.attrGet("src"))]


def anchors(page):
    """Made from the headings as GitHub and GitLab make them."""
    tokens, seen = _tokens(page), Counter()
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            words = "".join(child.content for child in tokens[place + 1].children)
            name = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
            yield f"{name}-{seen[name]}" if seen[name] else name
            seen[name] += 1
