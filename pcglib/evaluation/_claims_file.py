"""Reading a claims file, with each mistake named at its line."""

import codecs
import difflib
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from pcglib.errors import PCGError
from pcglib.evaluation._claims import Claim

_TEXT, _NUMBER = ("text in quotes", (str,)), ("a number", (int, float))
_PAPER_FIELDS = {
    **dict.fromkeys(("title", "citation", "chapter"), _TEXT),
    "choices": ("a section headed [choices]", (dict,)),
    "conditions": ("a section headed [conditions]", (dict,)),
    "own_data": ("a section headed [own_data]", (dict,)),
    "claim": ("sections headed [[claim]]", (list,)),
}
_CLAIM_FIELDS = {
    **dict.fromkeys(("id", "title", "statement", "place", "kind", "data", "protocol"), _TEXT),
    **dict.fromkeys(("unit", "why", "after_scoring", "cannot_test"), _TEXT),
    **dict.fromkeys(("at_least", "at_most"), _NUMBER),
    "published": ("a number or text", (int, float, str)),
    "choices": ("a list of names from [choices]", (list,)),
    "own_data": ('lines such as own_data.labels = ["normal", "abnormal"]', (dict,)),
}
_OWN_DATA_FIELDS = {
    **dict.fromkeys(("title", "statement", "protocol", "why", "cannot_test", "rests_on"), _TEXT),
    "labels": ("a list of labels in quotes", (list,)),
    "people": ("a whole number", (int,)),
}


@dataclass(frozen=True)
class _Section:
    """A part of the file, which knows where its fields are."""

    path: Path
    lines: list[str]
    start: int = 0
    name: str = ""

    def fail(self, fault: str, field: str = "") -> NoReturn:
        line = self.start
        for number, text in enumerate(self.lines[self.start :], self.start):
            if re.match(rf"""\s*["']?{re.escape(field)}["']?\s*[=.]""", text):
                line = number
                break
            if number > self.start and re.match(r"\s*\[+\s*\w+\s*\]", text):
                break
        raise PCGError(f"{self.path}, line {line + 1}{self.name}: {fault}")

    def within(self, header: str, count: int, name: str) -> "_Section":
        pattern = re.compile(rf"\s*\[+\s*{re.escape(header)}\s*\]")
        starts = [number for number, text in enumerate(self.lines) if pattern.match(text)]
        return _Section(self.path, self.lines, starts[count] if count < len(starts) else 0, name)

    def check(self, entry: Mapping[str, Any], fields: Mapping[str, Any], needed: str) -> None:
        for field, value in entry.items():
            headed = self.within(field, 0, "")  # a mistyped heading has a line of its own
            place = headed if headed.start and not self.name else self
            if field not in fields:
                like = difflib.get_close_matches(field, fields, 1)
                hint = f"did you mean `{like[0]}`?" if like else f"use {', '.join(fields)}"
                place.fail(f"`{field}` is no field; {hint}", field)
            words, kinds = fields[field]
            if type(value) not in kinds or (isinstance(value, float) and not math.isfinite(value)):
                shown = "" if isinstance(value, dict) else f", not {value!r}"
                place.fail(f"`{field}` must be {words}{shown}", field)
        for field in needed.split():
            if entry.get(field, "") in ("", []):
                self.fail(f"`{field}` is missing", field)


def read_claims(path: Path, paper: str) -> dict[str, Any]:
    """The fields of a `Paper` from its claims file, all checked."""
    text = _text_of(path)
    try:
        about = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise PCGError(f"{path} is not valid TOML: {error}") from None
    whole = _Section(path, text.split("\n"))
    whole.check(about, _PAPER_FIELDS, "title claim")
    choices = _choices(whole.within("choices", 0, ", in [choices]"), about.get("choices", {}))
    conditions = about.get("conditions", {})
    _check_conditions(whole.within("conditions", 0, ", in [conditions]"), conditions, choices)
    claims: dict[str, Claim] = {}
    own_data, for_all = {}, about.get("own_data", {})
    whole.within("own_data", 0, ", in [own_data]").check(for_all, _OWN_DATA_FIELDS, "")
    ids = [entry.get("id") for entry in about["claim"] if isinstance(entry, dict)]
    for count, entry in enumerate(about["claim"]):
        if not isinstance(entry, dict):
            whole.fail("`claim` must be sections headed [[claim]]", "claim")
        section = whole.within("claim", count, f", in claim {entry.get('id', count + 1)!r}")
        claim = _claim(section, entry, paper, choices)
        if claims.setdefault(claim.id, claim) is not claim:
            section.fail("an earlier claim has the same `id`", "id")
        own_data[claim.id] = needs = for_all | entry.get("own_data", {})
        section.check(needs, _OWN_DATA_FIELDS, "")
        if not all(isinstance(label, str) for label in needs.get("labels", ())):
            section.fail("each of `labels` must be in quotes", "own_data")
        if needs.get("rests_on", claim.id) not in ids:
            section.fail("`rests_on` must be the id of another claim", "own_data")
    texts = {field: about.get(field, "") for field in ("title", "citation", "chapter")}
    sections = {"choices": choices, "conditions": conditions, "own_data": own_data}
    return texts | sections | {"claims": tuple(claims.values())}


def _text_of(path: Path) -> str:
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return re.sub(r"\r\n?", "\n", content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise PCGError(f"{path}, line {line}: this is not UTF-8 text; save it as UTF-8") from None


def _choices(section: _Section, listed: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    for name, options in listed.items():
        if not name.isidentifier() or name in ("method", "tables"):
            section.fail(f"`{name}` cannot name a choice; use a name such as `frame_length`", name)
        if not (isinstance(options, list) and options and all(map(_is_option, options))):
            section.fail(f"`{name}` must list words or numbers, the most literal first", name)
        if len(set(options)) < len(options):
            section.fail(f"`{name}` lists an option twice", name)
    return {name: tuple(options) for name, options in listed.items()}


def _check_conditions(
    section: _Section, conditions: Mapping[str, Any], choices: Mapping[str, Any]
) -> None:
    for name, clauses in conditions.items():
        if name not in choices:
            section.fail(f"the choice {name!r} is not listed under [choices]", name)
        if not isinstance(clauses, dict) or not all(isinstance(c, str) for c in clauses.values()):
            section.fail(f'write each as {name}."its option" = "words that can follow if"', name)
        for option in clauses.keys() - map(str, choices[name]):
            section.fail(f"{option!r} is no option of `{name}`", name)


def _is_option(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, int | float) and math.isfinite(value))


def _claim(
    section: _Section, entry: dict[str, Any], paper: str, choices: Mapping[str, Any]
) -> Claim:
    section.check(entry, _CLAIM_FIELDS, "id title statement place published")
    for name in entry.get("choices", ()):
        if not isinstance(name, str) or name not in choices:
            section.fail(f"the choice {name!r} is not listed under [choices]", "choices")
    for field in ("published", "at_least", "at_most"):
        value, unit = entry.get(field, ""), entry.get("unit")
        if unit in ("percent", "points") and not isinstance(value, str) and abs(value) > 1:
            section.fail(f"`{field}` is a share of one: write {value / 100:g}, not {value}", field)
    if entry.get("at_least", -math.inf) > entry.get("at_most", math.inf):
        section.fail("`at_least` is above `at_most`, so nothing could meet the rule", "at_least")
    entry["choices"] = tuple(dict.fromkeys(entry.get("choices", ())))
    try:
        return Claim(paper, **{k: value for k, value in entry.items() if k != "own_data"})
    except PCGError as error:
        named = re.search(r"unknown (\w+)|in `(data)`", str(error))
        section.fail(str(error), (named[1] or named[2]) if named else "")
