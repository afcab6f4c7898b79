"""Every test belongs to one release, and works in its folder of stored files."""

from contextlib import ExitStack
from functools import cache

import pytest

from .commands import Commands


@pytest.fixture(autouse=True)
def release(request, monkeypatch):
    """The folder that `for_each` names, or else the one that holds the test."""
    folder = getattr(request, "param", request.path.parent)
    monkeypatch.chdir(folder / "stored")
    return folder


@pytest.fixture(scope="session")
def commands_of():
    with ExitStack() as opened:
        yield cache(lambda release: opened.enter_context(Commands(release)))


@pytest.fixture
def commands(commands_of, release):
    return commands_of(release)


@pytest.fixture
def run(commands):
    return commands.run


@pytest.fixture
def start(commands):
    return commands.start
