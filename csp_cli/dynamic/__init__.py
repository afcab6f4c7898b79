"""A network whose constraints come and go, after Bessière's DnGAC4."""
