from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["csp_cli*"]), "csp_cli.grammars", "csp_cli.examples"],
    package_dir={"csp_cli.grammars": "grammars", "csp_cli.examples": "examples"},
    package_data={"csp_cli.grammars": ["*.lark"], "csp_cli.examples": ["*.csp"]},
)
