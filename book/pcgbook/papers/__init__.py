"""The book's papers. Each is a folder in the form that `pcg new DIR --paper` writes."""

from pcgbook.papers._catalogue import paper, paper_ids
from pcgbook.papers._own_data import findings_on as _findings_on  # noqa: F401 (for `verify`)

__all__ = ["paper", "paper_ids"]
