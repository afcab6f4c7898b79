from csp_cli.kernel.log import *
