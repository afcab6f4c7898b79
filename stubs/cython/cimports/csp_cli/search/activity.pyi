from csp_cli.search.activity import *
