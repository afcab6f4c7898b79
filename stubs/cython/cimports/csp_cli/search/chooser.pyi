from csp_cli.search.chooser import *
