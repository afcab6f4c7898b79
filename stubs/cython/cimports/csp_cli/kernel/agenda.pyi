from csp_cli.kernel.agenda import *
