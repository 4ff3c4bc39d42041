"""The manual's pages and files. All are found once, so no request ever names a path."""

import posixpath
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from limnopulse.resources import DOCS_DIR
from limnopulse.views.manual.markdown import parse, plain_text, to_html

HOME = "/manual"
FILE_TYPES = {".png": "image/png", ".csv": "text/csv"}


@dataclass(frozen=True)
class Section:
    """From one heading to the next. A page's first section has its title as the heading."""

    address: str
    title: str
    heading: str
    level: int
    text: str


@dataclass(frozen=True)
class Page:
    html: str
    sections: list[Section]


@dataclass(frozen=True)
class Listed:
    """A line of the contents."""

    label: str
    address: str
    line: str


@dataclass(frozen=True)
class Manual:
    """Pages and files are by address, and the contents by reader."""

    pages: dict[str, Page]
    files: dict[str, Path]
    contents: dict[str, list[Listed]]


@cache
def load_manual(folder: Path = DOCS_DIR) -> Manual:
    pages, files, contents = {}, {}, {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        address = _address(name)
        if path.suffix in FILE_TYPES:
            files[address] = path
        elif path.suffix == ".md":
            tokens = parse(path.read_text(encoding="utf-8"))
            sections = _sections(tokens, address)
            for token in tokens:
                _point_links_here(token.children or [], posixpath.dirname(name))
            pages[address] = Page(to_html(tokens), sections)
            if address == HOME:
                contents = _contents(tokens)
    return Manual(pages, files, contents)


def _address(name: str) -> str:
    return HOME if name == "README.md" else f"{HOME}/{name.removesuffix('.md')}"


def _point_links_here(inline: list[Token], folder: str) -> None:
    """A link that leaves the manual for the source becomes text that says where the file is."""
    for place, token in enumerate(inline):
        key = "src" if token.type == "image" else "href"
        link = urlsplit(str(token.attrs.get(key, "")))
        if link.scheme or not link.path:
            continue
        name = posixpath.normpath(posixpath.join(folder, link.path))
        if not name.startswith("../"):
            token.attrSet(key, f"{_address(name)}#{link.fragment}".removesuffix("#"))
        elif token.type == "link_open":
            end = next(one for one in inline[place:] if one.type == "link_close")
            token.type = end.type = "text"
            end.content = f" ({name.removeprefix('../')} in the source)"


def _sections(tokens: list[Token], page: str) -> list[Section]:
    starts = [place for place, token in enumerate(tokens) if token.type == "heading_open"]
    return [
        Section(
            address=f"{page}#{tokens[start].attrs['id']}" if start else page,
            title=plain_text(tokens[starts[0] + 1]),
            heading=plain_text(tokens[start + 1]),
            level=int(tokens[start].tag[1]),
            text=" ".join(" ".join(map(_searched_text, tokens[start + 2 : end])).split()),
        )
        for start, end in zip(starts, [*starts[1:], None], strict=True)
    ]


def _searched_text(token: Token) -> str:
    return "·" if token.type in ("th_close", "td_close") else plain_text(token)


def _contents(tokens: list[Token]) -> dict[str, list[Listed]]:
    """The link that opens each item of a list, under the heading above that list."""
    contents: dict[str, list[Listed]] = {}
    heading = ""
    for node in SyntaxTreeNode(tokens).walk():
        if node.type == "heading":
            heading = _text_in(node)
        elif node.type == "list_item":
            link = next(one for one in node.walk() if one.type == "link")
            listed = Listed(_text_in(link), str(link.attrs["href"]), _text_in(node))
            contents.setdefault(heading, []).append(listed)
    return contents


def _text_in(node: SyntaxTreeNode) -> str:
    return " ".join(one.content for one in node.walk() if one.type in ("text", "code_inline"))
