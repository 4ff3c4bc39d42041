"""Markdown, read as GitHub and GitLab read it, so that a link works there and here alike."""

import re
from collections import Counter
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


def parse(text: str) -> list[Token]:
    """Each heading has its anchor as its `id`."""
    tokens = _MARKDOWN.parse(text)
    seen: Counter[str] = Counter()
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            name = re.sub(r"[^\w\- ]", "", plain_text(following).lower()).replace(" ", "-")
            token.attrSet("id", f"{name}-{seen[name]}" if seen[name] else name)
            seen[name] += 1
    return tokens


def plain_text(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if "break" in one.type else one.content for one in token.children)


def to_html(tokens: list[Token]) -> str:
    """Wide tables and examples scroll, by keyboard too. No text can hold a `<` to be mistaken."""
    html: str = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return (
        html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
        .replace("</table>", "</table></div>")
        .replace("<pre>", '<pre tabindex="0">')
    )
