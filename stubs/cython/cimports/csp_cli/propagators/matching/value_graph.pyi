from csp_cli.propagators.matching.value_graph import *
