from csp_cli.kernel.clauses import *
