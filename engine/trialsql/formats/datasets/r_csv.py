"""Tells the missing values of R's write.csv from text. R quotes all text, and writes a missing value as a bare NA."""

import re
from collections.abc import Iterable, Iterator, Sequence

# Stands for a bare NA once the quotes are gone. Unicode keeps this code for such private uses.
BARE_NA = "\ufdd0"

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_BARE_WORD = re.compile(r"(?!(NA|NaN|Inf|TRUE|FALSE)$)[^\W\d].*")


def columns_with_quoted_text(lines: Sequence[str], separator: str, width: int) -> set[int]:
    """The columns in which a bare NA is missing, judged by the first lines from the header on.

    There are none unless the file puts quotes where none are needed: round all of its names, or all of its text.
    """
    # The lines may stop inside a quoted value.
    sample = "".join(lines)
    sample += '"' * (sample.count('"') % 2)
    header, *rows = (line.split(separator) for line in re.split(r"\r\n?|\n", _QUOTED.sub('""', sample)))
    with_words = {position for row in rows for position, cell in enumerate(row) if _BARE_WORD.fullmatch(cell.strip())}
    quotes_names = all(name.strip() == '""' for name in header)
    quotes_first_column = bool(rows) and all(row[0].strip() in ('""', "NA", "") for row in rows)
    needless = (not re.search(rf'["\r\n{re.escape(separator)}]', text[1:-1]) for text in _QUOTED.findall(sample))
    if quotes_names or (quotes_first_column and not with_words and any(needless)):
        return set(range(width)) - with_words
    return set()


def mark_bare_na(lines: Iterable[str], separator: str) -> Iterator[str]:
    """The lines, with BARE_NA for each value NA that is outside quotes."""
    mark = re.escape(separator)
    bare = re.compile(rf"(?:^|(?<={mark})) *NA *(?={mark}|\r?$)")
    is_inside = False
    for line in lines:
        parts = line.split('"')
        if "NA" in line:
            parts[is_inside::2] = [bare.sub(BARE_NA, part) for part in parts[is_inside::2]]
        is_inside ^= len(parts) % 2 == 0
        yield '"'.join(parts)
