"""From the labels in a reader's `labels.csv` to those that a claim needs."""

import re
from collections.abc import Sequence

NORMAL, ABNORMAL = "normal", "abnormal"
_SPELLINGS = {
    NORMAL: "healthy, n, 0, -1, no, false, negative, none, absent, no murmur, control",
    "AS": "aortic stenosis",
    "AR": "aortic regurgitation",
    "MS": "mitral stenosis",
    "MR": "mitral regurgitation",
    "unknown": "unsure, unlabelled, unlabeled, artifact, artefact, noisy, na, n/a, ?",
}
_STANDARD = {word: name for name, words in _SPELLINGS.items() for word in words.split(", ")}
_HEALTHY_SOUNDS = ("s1", "s2", "s3", "s4", "split s1", "split s2")  # none of these is a murmur


def as_needed(label: str, needed: Sequence[str]) -> str | None:
    """The needed label that this one counts as, or None. With none needed, it stays as it is.

    "abnormal" takes every known label that no other takes. Diseases can be joined, as in "AS+MR".
    """
    if not needed:
        return label
    by_spelling = {_plain(name): name for name in needed}
    parts = [_plain(part) for part in label.split("+")]
    if all(part in by_spelling for part in parts):
        return "+".join(sorted({by_spelling[part] for part in parts}))
    if _plain(label) in (NORMAL, *_HEALTHY_SOUNDS):
        return by_spelling.get(NORMAL)
    return None if _plain(label) == "unknown" else by_spelling.get(ABNORMAL)


def _plain(label: str) -> str:
    words = re.sub(r"[\s_]+|(?<=\w)-", " ", label.casefold()).strip().removesuffix(".0")
    return _STANDARD.get(words, words).casefold()
