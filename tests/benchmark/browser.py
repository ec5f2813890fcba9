"""Asking headless Chromium about a page."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

BROWSERS = ("google-chrome", "chromium", "chromium-browser")  # on GitHub, only Chrome has a sandbox
QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def evaluate(page, script, folder):
    """The JSON that a function's body returns, once the page has loaded."""
    found = filter(None, map(shutil.which, BROWSERS))
    if not (browser := next(found, None)):
        pytest.skip("needs Chromium")
    probe = f"""<script>addEventListener("load", () => {{
        document.body.textContent = JSON.stringify((() => {{ {script} }})());
    }})</script>"""
    copy = folder / "alone.html"  # away from the figures' files
    copy.write_text(page.read_text("utf-8") + probe, "utf-8")
    flags = QUIET.split()
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [browser, *flags, f"--user-data-dir={folder}/profile", "--dump-dom", copy.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search("<body[^>]*>(.*)</body>", dom, re.S)[1]))
