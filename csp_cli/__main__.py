"""`python -m csp_cli` is the `csp` command."""

from csp_cli.cli import main

if __name__ == "__main__":
    main()
