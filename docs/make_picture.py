"""Make the README's picture from real output, with Chromium: python docs/make_picture.py"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import csp_cli

HERE = Path(__file__).parent

with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
    path = Path(folder, "plan.html")
    model = csp_cli.load(HERE.parent / "examples/ward-roster/ward-roster.csp", names=True)
    csp_cli.write(model, csp_cli.solve(model), path)
    flags = ["--disable-background-networking", "--disable-component-update"]
    browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
    page = browser.new_page(viewport={"width": 1000, "height": 800})
    page.goto(path.as_uri())
    grid = page.locator("section").first.bounding_box()
    corner = {"width": grid["width"] + 2 * grid["x"], "height": grid["y"] + grid["height"] + 12}
    page.screenshot(path=HERE / "plan.png", clip={"x": 0, "y": 0, **corner})
