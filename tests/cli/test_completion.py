"""Click's shell completion."""

import pytest
from command_line import spawn


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_gets_a_script(shell):
    outcome = spawn(env={"_CSP_COMPLETE": f"{shell}_source"})
    assert outcome.status == 0
    assert "_csp_completion" in outcome.out


@pytest.mark.parametrize(
    ("line", "offer"),
    [
        ("csp tr", "plain,trace"),
        ("csp trace --st", "plain,--step"),
        ("csp trace --level ga", "plain,gac"),
        ("csp solve --format pl", "plain,plain"),
        ("csp example ze", "plain,zebra"),
        ("csp solve ze", "file,ze"),
    ],
)
def test_what_is_offered(line, offer):
    words = {"COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
    outcome = spawn(env={"_CSP_COMPLETE": "bash_complete", **words})
    assert (outcome.status, outcome.out.split()) == (0, [offer])
