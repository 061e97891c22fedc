"""Loads a page in headless Chromium, and runs a script in it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")


def evaluate(page, body):
    """What the JavaScript function body returns. Any script error in the page fails the test."""
    listener = "<script>errors = []; onerror = message => errors.push(message)</script>"
    probe = f"""<script>{{
        let result; try {{ result = (() => {{ {body} }})() }} catch (e) {{ errors.push(`${{e}}`) }}
        document.documentElement.dataset.probe = JSON.stringify([result, errors])
    }}</script>"""
    text = page.read_text(encoding="utf-8").replace("<head>", "<head>" + listener, 1)
    probed = page.with_name("probed.html")
    probed.write_text(text + probe, encoding="utf-8")
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = ["chromium", *flags.split(), profile, "--window-size=1000,700", probed.as_uri()]
    environment = {**os.environ, "LD_PRELOAD": ""}  # it hangs under AddressSanitizer
    quiet = subprocess.DEVNULL
    dom = subprocess.check_output(command, text=True, timeout=300, env=environment, stderr=quiet)
    result, errors = json.loads(html.unescape(re.search(r'data-probe="([^"]*)"', dom)[1]))
    assert errors == []
    return result
