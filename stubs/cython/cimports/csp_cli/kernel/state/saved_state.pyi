from csp_cli.kernel.state.saved_state import *
