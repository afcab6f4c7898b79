"""What a plug-in level is written against. Public, like the names in `csp_cli` itself."""

from csp_cli.consistency.stage import Domains, Rule, Stage

__all__ = ["Domains", "Rule", "Stage"]
