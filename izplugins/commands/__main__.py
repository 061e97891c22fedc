"""`python -m izplugins.commands` is `iz`."""

from izplugins.commands.main import main

main(prog_name="iz")
