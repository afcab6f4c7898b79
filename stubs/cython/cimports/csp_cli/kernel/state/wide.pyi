from csp_cli.kernel.state.wide import *
