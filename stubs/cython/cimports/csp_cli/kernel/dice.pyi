from csp_cli.kernel.dice import *
