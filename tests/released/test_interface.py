"""Every name, call and flag that a release took is still taken, with the same defaults."""

from importlib import import_module

from . import answers
from .formats import matches
from .releases import for_each


@for_each("api", "exports")
def test_exports(key, expected):
    module = import_module(key)
    assert set(expected) <= {name for name in module.__all__ if hasattr(module, name)}


@for_each("api", "signatures")
def test_signature(key, expected):
    now = answers.signature(key)
    added = {each["name"]: each for each in now}
    for place, old in enumerate(expected):
        new = added.pop(old["name"] if old["kind"] == "KEYWORD_ONLY" else now[place]["name"])
        if old["kind"] == "VAR_POSITIONAL":
            assert new["kind"] == old["kind"]
        else:
            assert new["kind"] in (old["kind"], "POSITIONAL_OR_KEYWORD")
            assert matches(new, {**old, "kind": new["kind"]}), new
    assert all("default" in new or new["kind"].startswith("VAR_") for new in added.values())


@for_each("api", "fields")
def test_fields_keep_their_places(key, expected):
    assert list(answers.public_object(key)._fields[: len(expected)]) == expected


@for_each("api", "attributes")
def test_attributes(key, expected):
    owner = answers.public_object(key)
    assert [name for name in expected if not hasattr(owner, name)] == []


@for_each("api", "entry points")
def test_entry_points(key, expected):
    offered = answers.entry_points(key)
    assert all(callable(offered[name].load()) for name in expected)


@for_each("flags")
def test_flags_are_offered(commands, key, expected):
    assert set(expected) <= set(answers.flags(commands, key))
