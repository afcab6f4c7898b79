"""The consistency levels that `csp filter` offers."""
