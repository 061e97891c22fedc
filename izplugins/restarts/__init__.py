"""When to restart. Every scale counts fails."""
