import pytest


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    """The same terminal, whichever one the tests are run from."""
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
