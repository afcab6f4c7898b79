from csp_cli.kernel.learning.reasons import *
