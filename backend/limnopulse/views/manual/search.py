"""Finds the manual's sections that hold a query's words, the best first."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain

from limnopulse.errors import InputError
from limnopulse.views.manual.pages import Section, load_manual

MOST_CHARACTERS = 200
MOST_HITS = 20
SNIPPET_WORDS = 36
SHORTEST_PREFIX = 4  # or ER would find every error
_WORD = re.compile(r"(\w+)")
_ENDING = re.compile(r"(?<=\w{3})(ies|ied|ing|ed|es|e|(?<=th|ek|ar)ly|y|(?<!s)s)$")
_QUESTION_WORD = re.compile(
    "an?|and|are|be|can|do|does|for|from|get|how|i|in|is|it|me|my|of|on|or|our|s|should|the|this"
    "|to|we|what|when|where|which|who|why|with"
)


@dataclass(frozen=True)
class Hit:
    """The snippet is pieces of plain text, each with whether it is a word that was asked for."""

    section: Section
    snippet: list[tuple[str, bool]]


@dataclass(frozen=True)
class Found:
    """If no section has all the words, the hits are those that have most of them."""

    hits: list[Hit]
    total: int
    has_all_words: bool


@dataclass(frozen=True)
class _Entry:
    section: Section
    title: Counter[str]
    heading: Counter[str]
    text: Counter[str]

    def weight(self, forms: set[str]) -> float:
        """A heading outranks any number of repeats in the text, and a short one counts most."""
        in_title, in_heading, in_text = (
            sum(part[form] for form in forms & part.keys())
            for part in (self.title, self.heading, self.text)
        )
        weight = 2 * in_text / (in_text + 1 + self.text.total() / 300)
        if in_heading:
            weight += 2 + 1.5 * in_heading / self.heading.total()
        if in_title:
            weight += 0.5 + in_title / self.title.total()
        return weight


def search(query: str) -> Found:
    if len(query) > MOST_CHARACTERS:
        raise InputError(f"A search can have {MOST_CHARACTERS} characters. Try a few words.")
    entries, vocabulary = _index()
    words = [_forms(stem, vocabulary) for stem in dict.fromkeys(map(_stem, _words(query)))]
    scores = [0.0] * len(entries)
    matched = [0] * len(entries)
    for forms in words:
        weights = [entry.weight(forms) for entry in entries]
        rarity = math.log(1 + len(entries) / (1 + sum(map(bool, weights))))
        for place, weight in enumerate(weights):
            scores[place] += rarity * weight
            matched[place] += weight > 0
    most = max(matched)
    best = [place for place, count in enumerate(matched) if count and count == most]
    # The contents begin with the pages that most readers want.
    best.sort(key=lambda place: -scores[place] * (1 - 0.35 * place / len(entries)))
    sections = [entries[place].section for place in best[:MOST_HITS]]
    hits = [Hit(section, _snippet(section.text, words)) for section in sections]
    return Found(hits, len(best), most == len(words))


@cache
def _index() -> tuple[list[_Entry], set[str]]:
    manual = load_manual()
    entries = []
    for listed in chain.from_iterable(manual.contents.values()):
        for one in manual.pages[listed.address].sections:
            # The contents say what a page is for, in the words of someone who looks for it.
            heading = f"{one.heading} {listed.line}" if one.level == 1 else one.heading
            entries.append(_Entry(one, _count(one.title), _count(heading), _count(one.text)))
    return entries, {stem for entry in entries for stem in (*entry.heading, *entry.text)}


def _words(text: str) -> list[str]:
    return [word for word in _WORD.findall(text.lower()) if not _QUESTION_WORD.fullmatch(word)]


@lru_cache(maxsize=20_000)
def _stem(word: str) -> str:
    return _ENDING.sub("", word.removesuffix("s") if word.endswith("ings") else word)


def _stems(word: str) -> set[str]:
    """A name such as max_depth_m is found whole, and by its parts."""
    return {_stem(part) for part in (word, *word.split("_")) if part}


def _count(text: str) -> Counter[str]:
    return Counter(stem for word in _words(text) for stem in _stems(word))


def _forms(stem: str, vocabulary: set[str]) -> set[str]:
    if len(stem) < SHORTEST_PREFIX:
        return {stem}
    return {known for known in vocabulary if known.startswith(stem)}


def _snippet(text: str, words: list[set[str]]) -> list[tuple[str, bool]]:
    """The first stretch that shows most of the words."""
    pieces = _WORD.split(text)
    shown = [{n for n, forms in enumerate(words) if forms & _stems(one.lower())} for one in pieces]
    length = 2 * SNIPPET_WORDS
    starts = [max(0, place - 12) for place, found in enumerate(shown) if found]
    start = max([0, *starts], key=lambda at: len(set().union(*shown[at : at + length - 12])))
    end = start + length
    marked = [(pieces[at], bool(shown[at])) for at in range(start, min(end, len(pieces)))]
    return [("… " if start else "", False), *marked, (" …" if end < len(pieces) else "", False)]
