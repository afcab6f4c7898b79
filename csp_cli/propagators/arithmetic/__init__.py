"""Products, quotients, powers, absolute values, min and max."""
