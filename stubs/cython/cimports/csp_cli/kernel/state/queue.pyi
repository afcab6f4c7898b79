from csp_cli.kernel.state.queue import *
