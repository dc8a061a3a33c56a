"""Macro variables and macro functions. A value keeps its %str() until it is put between quotes."""

import re
from collections import ChainMap
from collections.abc import Callable
from datetime import datetime

from trialsql.errors import SpecError, did_you_mean
from trialsql.formats.dates import SAS_MONTHS
from trialsql.log import run_time
from trialsql.spec.macro.text import MAX_DEPTH, WORD_DELIMITERS, closing, pieces, split, unmasked

MAX_CHARACTERS = 200_000

_TRIGGER = re.compile(
    r"""['"]|&&[&\w.]*|&(?P<variable>[A-Za-z_]\w*)\.?|%(?P<name>[A-Za-z_]\w*)(?P<opening>\s*\()?|%%?"""
)
_QUOTING = ("str", "nrstr", "quote", "nrquote", "bquote", "nrbquote", "unquote")
_STATEMENTS = ("if", "then", "else", "do", "end", "let", "put", "goto")
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Processor:
    """Resolves macro variables and functions, as SAS's macro processor does.

    `variables` has a mapping for each running macro, innermost first. `notes` has what SAS would warn of.
    """

    def __init__(self) -> None:
        self.variables: ChainMap[str, str] = ChainMap()
        self.macro_names: set[str] = set()
        self.notes: list[str] = []
        self._automatic = _automatic_variables(run_time())
        self._depth = 0

    def let(self, name: str, value: str) -> None:
        """Set the nearest variable of that name, or make one in the running macro."""
        scope = next((scope for scope in self.variables.maps if name in scope), self.variables.maps[0])
        scope[name] = value

    def resolve(self, text: str, quote: str = "") -> str:
        """`text` with its variables and functions replaced. `quote` is the mark that it stands between, if any."""
        self._depth += 1
        try:
            if self._depth > MAX_DEPTH:
                raise SpecError(f"Macro functions are nested over {MAX_DEPTH} deep", "Write their result instead.")
            return self._resolve(text, quote)
        finally:
            self._depth -= 1

    def _resolve(self, text: str, quote: str) -> str:
        strings = {} if quote else _strings(text)
        resolved, position = "", 0
        while trigger := _TRIGGER.search(text, position):
            start, end, result = trigger.start(), trigger.end(), trigger[0]
            if start in strings:
                result, is_open = strings[start]
                end = start + len(result)
                if is_open:
                    result = result[0] + self.resolve(result[1:-1], result[0]) + result[0]
            elif result.startswith("&&"):
                result = self._indirect(result, quote)
            elif trigger["variable"]:
                result = self._variable(trigger, quote)
            elif trigger["name"]:
                result, end = self._call(trigger, quote)
            elif result == "%%" and quote:
                result, end = "%", start + 1
            resolved += text[position:start] + result
            position = end
            if len(resolved) > MAX_CHARACTERS:
                raise SpecError(f"A value grows past {MAX_CHARACTERS:,} characters", "Shorten its macro variables.")
        return resolved + text[position:]

    def _variable(self, reference: re.Match[str], quote: str) -> str:
        name = reference["variable"].upper()
        if (value := self.variables.get(name, self._automatic.get(name))) is not None:
            return _between(quote, value)
        # To SAS too, after a warning, R&D is text, and &B= is AND.
        if not quote and re.match(r"\s*[=<>^~]", reference.string[reference.end() :]):
            return reference[0]
        if reference.string[: reference.start()][-1:].isalnum():
            self.notes.append(f"&{reference['variable']} is no macro variable, so it stays as it is written.")
            return reference[0]
        remedy = "Write the value itself." if name.startswith("SYS") else "Define it with %let above its use."
        if self.variables and not name.startswith("SYS"):
            remedy = f"{remedy} {did_you_mean(name, self.variables)}"
        raise SpecError(f"The macro variable &{reference['variable']} has no value", remedy)

    def _indirect(self, text: str, quote: str) -> str:
        """One pass over `&&t&i` gives `&t2`, which is then read again."""

        def once(found: re.Match[str]) -> str:
            return "&" if found[0] == "&&" else unmasked(self.resolve(found[0]))

        return self.resolve(re.sub(r"&&|&[A-Za-z_]\w*\.?", once, text), quote)

    def _call(self, call: re.Match[str], quote: str) -> tuple[str, int]:
        """What a %name stands for, and where it ends."""
        text, name = call.string, call["name"].lower()
        is_known = name in _QUOTING or name in FUNCTIONS or name.removeprefix("q") in FUNCTIONS
        if not (is_known and call["opening"]):
            return self._unknown_call(call, quote), call.end("name")
        if name in _QUOTING and not quote and name not in ("nrstr", "unquote"):
            return call[0], call.end()
        end = closing(text, call.start()) + 1
        inside = text[call.end() : end - 1]
        if name == "nrstr":
            return _between(quote, text[call.start() : end]), end
        if name == "unquote":
            value = self.resolve(inside)
            if "%nrstr" in value.lower():
                value = self.resolve(unmasked(value))
            return _between(quote, f"%str({value})"), end
        if name in _QUOTING:
            return _between(quote, self.resolve(text[call.start() : end])), end
        return _between(quote, self._function(name, inside)), end

    def _unknown_call(self, call: re.Match[str], quote: str) -> str:
        """A % before a name that is no known macro.

        To SAS, after a warning, 95%CI is text, and so is LIKE "%RASH%". What looks like a call is refused.
        """
        text, name = call.string, call["name"].lower()
        written = f"%{call['name']}"
        after_number = text[: call.start()].rstrip()[-1:].isdigit()
        has_arguments = call["opening"] == "(" and not after_number
        is_macro_language = name == "sysfunc" or (not quote and (name in _STATEMENTS or text.strip() == written))
        if has_arguments or is_macro_language or name in self.macro_names:
            noun = "macro function" if call["opening"] and name not in self.macro_names else "macro"
            raise SpecError(f"The {noun} {written} cannot be run here", "Write its result instead.")
        if not quote and not after_number:
            self.notes.append(f"{written} is no macro of this program, so it stays as it is written.")
        return written

    def _function(self, name: str, inside: str) -> str:
        arguments = [unmasked(self.resolve(argument).strip()) for _, argument in split(inside, ",")]
        try:
            result = FUNCTIONS[name.removeprefix("q")](*arguments)
        except (TypeError, ValueError):
            cause = f"The macro function %{name} cannot be run on `{', '.join(arguments)[:50]}`"
            raise SpecError(cause, "Write its result instead.") from None
        if name.startswith("q"):
            return "%str(" + re.sub(r"""['"()%]""", r"%\g<0>", result) + ")"
        return result


def _strings(text: str) -> dict[int, tuple[str, bool]]:
    """Each quoted text by its position, with whether macros work in it: in double quotes, or under %bquote."""
    found = {}
    bquote_depth = None
    for position, piece, depth in pieces(text):
        if bquote_depth is None and piece[0] == "%" and "bquote" in piece.lower():
            bquote_depth = depth
        elif bquote_depth == depth and piece == ")":
            bquote_depth = None
        elif piece[0] in "'\"" and len(piece) > 1:
            found[position] = (piece, piece[0] == '"' or bquote_depth is not None)
    return found


def _between(quote: str, value: str) -> str:
    """A value as it stands between quotes, where a masked quote is only a character."""
    if not quote or not re.search(rf"%({'|'.join(_QUOTING)})\s*\(", value, re.IGNORECASE):
        return value
    return unmasked(value).replace(quote, quote * 2)


def _automatic_variables(now: datetime) -> dict[str, str]:
    day = f"{now.day:02}{SAS_MONTHS[now.month - 1]}"
    return {
        "SYSDATE": f"{day}{now:%y}",
        "SYSDATE9": f"{day}{now.year}",
        "SYSTIME": f"{now:%H:%M}",
        "SYSDAY": _WEEKDAYS[now.weekday()],
    }


def _scan(text: str, place: str, delimiters: str = "") -> str:
    words: list[str] = re.findall(f"[^{re.escape(delimiters or WORD_DELIMITERS)}]+", text)
    number = int(place)
    if not 0 < abs(number) <= len(words):
        return ""
    return words[number - 1 if number > 0 else number]


def _substr(text: str, start: str, length: str | None = None) -> str:
    if int(start) < 1 or int(length or 0) < 0:
        raise ValueError(start)
    return text[int(start) - 1 :][: None if length is None else int(length)]


def _sum(text: str) -> str:
    """%eval, for sums and differences of whole numbers."""
    if not re.fullmatch(r"[-+]?\s*[0-9]+(\s*[-+]\s*[0-9]+)*", text):
        raise ValueError(text)
    return str(sum(map(int, re.findall(r"[-+]?[0-9]+", "".join(text.split())))))


FUNCTIONS: dict[str, Callable[..., str]] = {
    "upcase": str.upper,
    "lowcase": str.lower,
    "trim": lambda text: text.rstrip(),
    "left": lambda text: text.lstrip(),
    "cmpres": lambda text: " ".join(text.split()),
    "length": lambda text: str(len(text)),
    "scan": _scan,
    "substr": _substr,
    "eval": _sum,
}
