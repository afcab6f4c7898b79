from csp_cli.search.branching.variable_selector import *
