from csp_cli.kernel.state.implication_graph import *
