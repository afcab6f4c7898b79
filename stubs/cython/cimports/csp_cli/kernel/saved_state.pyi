from csp_cli.kernel.saved_state import *
