"""What the commit ec97b83 offers. Only ever added to: see ../README.md."""
