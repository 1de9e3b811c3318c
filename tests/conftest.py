import pytest

from stripflow.spec import board
from support import users_default_model


@pytest.fixture(scope="session", autouse=True)
def _circuit_model():
    """A field solution takes seconds, so a test's spec has to ask for one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(board, "DEFAULT_MODEL", "circuit")
        yield


@pytest.fixture
def default_model():
    with users_default_model():
        yield
