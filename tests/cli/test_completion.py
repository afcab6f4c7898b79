"""Click's shell completion."""

import pytest
from command_line import spawn


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_gets_a_script(shell):
    outcome = spawn(env={"_CSP_COMPLETE": f"{shell}_source"})
    assert outcome.status == 0
    assert "_csp_completion" in outcome.out


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("csp tr", "plain,trace"),
        ("csp trace --st", "plain,--step plain,--strict"),
        ("csp trace --level ga", "plain,gac"),
        ("csp solve --format pl", "plain,plain"),
        ("csp example ze", "plain,zebra"),
        ("csp solve ze", "file,ze"),
    ],
)
def test_what_is_offered(line, offers):
    words = {"COMP_WORDS": line, "COMP_CWORD": str(line.count(" "))}
    outcome = spawn(env={"_CSP_COMPLETE": "bash_complete", **words})
    assert (outcome.status, sorted(outcome.out.split())) == (0, offers.split())
