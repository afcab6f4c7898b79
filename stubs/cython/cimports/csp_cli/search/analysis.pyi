from csp_cli.search.analysis import *
