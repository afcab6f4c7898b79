from csp_cli.kernel.propagation.clauses import *
