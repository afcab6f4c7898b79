from csp_cli.search.branching.annotation import *
