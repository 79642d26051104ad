"""Results kept on disk between runs, each under a digest of all that made it."""

import hashlib
import io
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cloudpickle
import joblib
import platformdirs

from pcglib._files import write_whole
from pcglib._paths import DATA

_OURS = ("pcglib", "pcgbook")
_DIGEST_BYTES = hashlib.sha256().digest_size


class Kept:
    """One result's place in the cache. A cache that is damaged or read-only only costs time."""

    def __init__(self, *made_from: Any, outside: Path) -> None:
        usual = platformdirs.user_cache_path("pcglib", appauthor=False) / "results"
        folder = Path(os.environ.get("PCG_CACHE") or usual).expanduser().resolve()
        self.path = folder / joblib.hash((_installed_code(), made_from), "sha1")
        self.writable = not folder.is_relative_to(outside)  # never write among the recordings

    def read(self) -> Any:
        """The result, or None if it must be worked out."""
        with suppress(OSError):
            content = self.path.read_bytes()
            if hashlib.sha256(content[_DIGEST_BYTES:]).digest() == content[:_DIGEST_BYTES]:
                return pickle.loads(content[_DIGEST_BYTES:])
        return None

    def write(self, result: Any) -> None:
        if self.writable:
            content = pickle.dumps(result)
            with suppress(OSError):
                write_whole(self.path, hashlib.sha256(content).digest() + content)


@cache
def _installed_code() -> str:
    """A digest of our code, our models' weights and every library's version."""
    homes = [Path(spec.origin).parent for spec in map(find_spec, _OURS) if spec and spec.origin]
    files = [*(path for home in homes for path in home.rglob("*.py")), *DATA.glob("measured/*")]
    libraries = {path.name for entry in sys.path for path in Path(entry).glob("*.dist-info")}
    digests = [hashlib.sha256(path.read_bytes()).digest() for path in sorted(files)]
    return joblib.hash((digests, sorted(libraries), sys.version))


def with_its_code(function: Any) -> bytes:
    """A pickle that holds all the reader's code that it uses, and so changes with any edit."""
    own = [module for name, module in list(sys.modules.items()) if _is_readers(name, module)]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(stream := io.BytesIO()).dump(function)
        return stream.getvalue()
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        # A function under `functools.cache` would go by its name alone, which a worker lacks.
        if isinstance(obj, type(_installed_code)):
            return cache, (obj.__wrapped__,)
        return super().reducer_override(obj)


def _is_readers(name: str, module: Any) -> bool:
    about = getattr(module, "__dict__", {})  # asking a lazy module would load it
    file, package = str(about.get("__file__")), name.partition(".")[0]
    installed = package in (*_OURS, *sys.stdlib_module_names) or "-packages" in file
    return file.endswith(".py") and about.get("__name__") == name and not installed
