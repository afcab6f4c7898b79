"""What to branch on next."""
