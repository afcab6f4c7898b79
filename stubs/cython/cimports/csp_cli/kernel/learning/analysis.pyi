from csp_cli.kernel.learning.analysis import *
