"""Domains, the trail and the propagation loop. Compiled: each .pxd declares its .py to C++."""
