"""How to divide the chosen variable's domain."""
