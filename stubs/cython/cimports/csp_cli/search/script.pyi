from csp_cli.search.script import *
