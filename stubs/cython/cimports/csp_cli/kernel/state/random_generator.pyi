from csp_cli.kernel.state.random_generator import *
