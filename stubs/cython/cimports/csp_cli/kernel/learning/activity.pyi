from csp_cli.kernel.learning.activity import *
