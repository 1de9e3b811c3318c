import pytest

from stripflow.spec import board


@pytest.fixture(scope="session", autouse=True)
def _circuit_model():
    """A field solution takes seconds, so a test's spec has to ask for one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(board, "DEFAULT_MODEL", "circuit")
        yield


@pytest.fixture
def default_model(monkeypatch):
    """As users have it."""
    monkeypatch.setattr(board, "DEFAULT_MODEL", "auto")
