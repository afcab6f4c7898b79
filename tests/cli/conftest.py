import pytest


@pytest.fixture
def write(tmp_path):
    """Save some text in a file, and return its path."""

    def save(text, name="model.csp"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return save
