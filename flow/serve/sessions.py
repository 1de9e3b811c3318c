"""What the server keeps for each open page: its files, its downloads, and its newest request."""

from collections import OrderedDict
from dataclasses import dataclass, field
from threading import Lock

_MOST_SESSIONS = 16  # Round figures: more than one user needs, and a bound on memory.
_MOST_FILES = 16


class SupersededError(Exception):
    """The page has since asked for something newer."""


@dataclass
class Session:
    files: OrderedDict[str, bytes] = field(default_factory=OrderedDict)
    downloads: dict[str, bytes] = field(default_factory=dict)
    revision: int = 0
    stage: str = ""
    steps: int = 0

    def add_file(self, name: str, content: bytes) -> None:
        self.files[name] = content
        self.files.move_to_end(name)
        if len(self.files) > _MOST_FILES:
            self.files.popitem(last=False)

    def begin(self, revision: int) -> None:
        """Work on an older revision ends at its next step, and its downloads go at once."""
        if revision > self.revision:
            self.revision, self.downloads = revision, {}
        self.stage, self.steps = "", 0

    def advance(self, revision: int, stage: str | None) -> None:
        if revision < self.revision:
            raise SupersededError
        self.stage, self.steps = stage or self.stage, self.steps + 1


class Sessions:
    def __init__(self) -> None:
        self._sessions: OrderedDict[str, Session] = OrderedDict()
        self._lock = Lock()

    def __getitem__(self, key: str) -> Session:
        with self._lock:
            session = self._sessions.setdefault(key, Session())
            self._sessions.move_to_end(key)
            if len(self._sessions) > _MOST_SESSIONS:
                self._sessions.popitem(last=False)
            return session
