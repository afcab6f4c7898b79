"""What every layer needs: errors, limits, the budget, files and sets of integers."""
