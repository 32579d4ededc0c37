"""Headless Chromium for tests of the playground page."""

import shutil
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

DESKTOP = {"width": 1100, "height": 800}
PHONE = {"width": 360, "height": 720}


@asynccontextmanager
async def open_page(url, viewport=DESKTOP, **options):
    """Yields the loaded page, or skips the test if there is no browser. A script error on the page fails the test."""
    api = pytest.importorskip("playwright.async_api", reason="playwright is not installed")
    async with api.async_playwright() as playwright:
        installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        path = next(filter(None, installed), playwright.chromium.executable_path)
        if not Path(path).exists():
            pytest.skip("no Chromium: install it, or run `playwright install chromium`")
        browser = await playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        try:
            page = await browser.new_page(viewport=viewport, **options)
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            await page.goto(url)
            await page.locator("#members input").first.wait_for()
            yield page
            assert not errors
        finally:
            await browser.close()


async def become(page, name):
    await page.get_by_role("radio", name=name, exact=True).check()


async def say(page, text):
    await page.fill("#text", text)
    await page.press("#text", "Enter")


def bot_message(page, text=""):
    """The bot's newest message with that text in it, or on one of its buttons."""
    return page.locator("article.from-bot", has_text=text).last


async def tap(key):
    """Clicks an inline button, and returns the toast that the bot answers with."""
    async with key.page.expect_response("**/api/tap") as response:
        await key.click()
    return (await (await response.value).json())["text"]
