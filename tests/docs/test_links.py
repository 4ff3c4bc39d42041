"""Whatever the manual points to is there, and so is whatever points to the manual."""

import re
from urllib.parse import unquote, urlsplit

import pytest

from limnopulse.views.manual.pages import HOME, load_manual
from tests.docs.pages import PAGES, ROOT, anchors, links


def broken_links(page):
    for link in links(page):
        parts = urlsplit(link)
        target = page.parent / unquote(parts.path) if parts.path else page
        if parts.scheme:
            continue
        if not target.exists() or (
            parts.fragment and unquote(parts.fragment) not in anchors(target)
        ):
            yield link


def test_every_link_and_anchor_resolves():
    assert [(page.name, link) for page in PAGES for link in broken_links(page)] == []


def test_a_broken_link_or_anchor_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `day`'s fit\n[a](#a-days-fit) [b](page.md#fit)\n\n|x|\n|-|\n|![c](c.png)|")
    assert list(broken_links(page)) == ["page.md#fit", "c.png"]


def test_the_readme_leads_to_the_contents_and_they_list_every_page_once():
    assert "docs/README.md" in links(ROOT / "README.md")
    manual = load_manual()
    listed = [one.address for lines in manual.contents.values() for one in lines]
    assert sorted([HOME, *listed]) == sorted(manual.pages)


@pytest.mark.parametrize(
    ("pattern", "path"),
    [
        (r"python -m ((?:benchmarks|tests)[\w.]*\w)", lambda name: name.replace(".", "/") + ".py"),
        (r"[` ]((?:backend|worker|frontend|tests|migrations)/[\w./*]+)", str),
    ],
    ids=["modules", "paths"],
)
def test_the_manual_names_only_files_that_exist(pattern, path):
    named = {name for page in PAGES for name in re.findall(pattern, page.read_text("utf-8"))}
    assert named
    assert [name for name in named if not any(ROOT.glob(path(name).rstrip("./")))] == []


def test_the_source_names_only_pages_that_exist():
    sources = [ROOT / "docker-compose.yml", *ROOT.glob("frontend/templates/**/*.html")]
    for folder in ("backend", "worker", "benchmarks"):
        sources += (ROOT / folder).rglob("*.py")
    named = {
        name
        for file in sources
        for name in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))
    }
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
