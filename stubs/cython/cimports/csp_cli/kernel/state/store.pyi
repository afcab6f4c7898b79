from csp_cli.kernel.state.store import *
