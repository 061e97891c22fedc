"""What to keep of the best solution, for `lns` to search the rest."""
