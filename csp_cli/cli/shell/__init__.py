"""The shell: its commands, and the two ways in which they arrive."""
