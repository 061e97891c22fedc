"""The `iz` command and its subcommands."""
