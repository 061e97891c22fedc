"""What a user touches: the solver, variables, expressions and results."""
