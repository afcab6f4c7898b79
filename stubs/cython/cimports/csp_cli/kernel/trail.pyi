from csp_cli.kernel.trail import *
