from csp_cli.kernel.state.trail import *
