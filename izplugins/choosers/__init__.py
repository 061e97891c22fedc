"""Which variable to branch on. Ties go to the first."""
