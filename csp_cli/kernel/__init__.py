"""Domains, the trail and the propagation loop. Compiled: each .pxd declares its .py to C++."""

import csp_cli.kernel._compiled  # noqa: F401
