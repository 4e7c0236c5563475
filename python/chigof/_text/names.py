"""The names by which columns and rows are recognised, in any spelling."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from .numerals import is_number

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?", "<na>"}
_KIND = r"(?:counts?|cnt|freq|freqs|frequency|frequencies|values?|numbers?|num|n|f|totals?)"
_PROPORTION = (
    r"(?:proportions?|props?|shares?|percent(?:ages?)?|perc|pct|%|fractions?|weights?|rel(?:ative)? freq\w*)"
)


# In each list, an earlier pattern wins. A unit or a symbol in brackets may follow any name.
OBSERVED = [
    rf"(?:{_KIND} )?(?:observed|obs|actual)(?: {_KIND})?|[fn] ?o|fobs|nobs|o(?: ?i)?|l ?1",
    r"(?:abs(?:olute)? )?(?:counts?|cnt|freq|frequency|frequencies)",
    r"n|f|num|number|tally|total|cases|occurrences|(?:number|no|num|count) of .*|.* count",
]
# Names that surely mean counts. Beside raw categories, "number" or "total" could mean anything.
COUNT = [*OBSERVED[:2], "n|tally|cases|occurrences"]
# Beside distinct values, these are their frequencies.
FREQUENCY = [*COUNT, r"f|(?:number|no|num|count) of .*|.* count"]
# What value_counts() and a group-by call their counts. The first pattern applies whatever the other column is
# named.
COUNTED = ["count|len|size", "counts|proportion|0|count all|.* count"]
EXPECTED = [
    rf"(?:{_KIND} |{_PROPORTION} |p )?(?:expected|exp)\b.*|[fn] ?e|fexp|nexp|e(?: ?i)?|l ?2",
    r"p|probs?|probabilit(?:y|ies)|ratios?",
]
# These may be the expected counts, or something else.
PERHAPS_EXPECTED = [r"(?:predicted|theory|theoretical|model|null|hypothesi[sz]ed|h ?0|p ?0)\b.*"]
PROPORTIONS = [rf"(?!cum)(?:\w+ )?{_PROPORTION}(?: of total)?"]
# Columns that a frequency table derives from its counts.
DERIVED = [
    EXPECTED[0],
    r"cum\w*\b.*|c ?f|f ?x ?2?|x ?f",
    rf"(?:\w+ )?(?!weights?$){_PROPORTION}(?: of total)?",
]
# Counts beside these are more often raw values, one for each period or plot.
PERIOD = [r"(?:year|quarter|month|week|day|date|hour|minute|time|trial|run|plot|site|sample|batch)s?"]
LABEL = [r"labels?|class|category|name"]
INDEX = [r"|unnamed \d+|(?:\w+ )?id|idx|index|rows?|row ?names?|no|nr|serial"]
# Above a column of text, these are surely headings and not categories.
HEADING = [
    r"(?:\w+ )?(?:labels?|class|category|names?|colou?rs?|types?|kind|group|species|values?|outcome"
    r"|result|answer|response|choice|status|sex|gender|day|weekday|month|grade|level|region|country"
    r"|face|roll|arm|variant|x)"
]
TOTAL = [r"(?:grand |sub ?|row |column )?totals?\b.*|sum|all|overall"]
# Unlike "Total loss", these are unlikely to be a category.
PLAIN_TOTAL = [r"(?:grand |sub ?)?totals?|sum"]
# A pivot table names its subtotals like "East Total".
_GROUP_TOTAL = [r".* (?:sub ?)?totals?"]
MEAN = ["mean|average|avg"]
SUMMARY = [*MEAN, r"median|min(?:imum)?|max(?:imum)?|sd|std|st ?dev|std dev|variance|count|n"]


@lru_cache(maxsize=1024)
def folded(name: str) -> str:
    """A name without what people vary: letter case, punctuation, spacing and the form of accents."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200])).casefold()
    return " ".join(re.findall(r"[^\W_]+|%", words))


def is_same(name: str, requested: str) -> bool:
    if name == requested:
        return True
    if not folded(name) or folded(name).replace(" ", "") != folded(requested).replace(" ", ""):
        return False
    # Folding drops punctuation, but the columns 2-4 are not the column named 24 or 2.4.
    return not (is_number(name) and re.search(r"\d ?[-,] ?\d", requested))


def rank(name: str, tiers: list[str]) -> int | None:
    """The index of the first pattern that the name matches. A name with % in its brackets is not a count."""
    bare = name if tiers is OBSERVED and "%" in name else re.sub(r"(?<=\S)\s*\(.*\)\W*$", "", name[:200])
    forms = {folded(bare), folded(bare.lower())}
    return next(
        (at for at, tier in enumerate(tiers) if any(re.fullmatch(tier, form) for form in forms)), None
    )


def is_a(name: str, tiers: list[str]) -> bool:
    return rank(name, tiers) is not None


def kind_of_total(name: str) -> Literal["total", "all"] | None:
    """Whether the text names a total. "All" has a kind of its own, because it can also name a class."""
    if not is_a(name, TOTAL):
        return "total" if is_a(name, _GROUP_TOTAL) and not is_a(name, PROPORTIONS) else None
    return "all" if folded(name) in ("all", "overall") else "total"
