"""The report's page in a real browser, on made-up logs."""

import shutil

import pytest
from playwright.sync_api import sync_playwright
from pytest import approx

from bot.report import as_html
from tests.report.logs import blind, plan, report_of, simulated

CHROMIUM = shutil.which("chromium")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs chromium on PATH")


@pytest.fixture(scope="module")
def tab():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        yield browser.new_page()
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    def open_report(report, width=1100, scheme="light"):
        file = tmp_path / "report.html"
        file.write_text(as_html(report), encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(color_scheme=scheme)
        tab.goto(file.as_uri())
        return tab

    return open_report


@pytest.mark.parametrize("width", [320, 680, 1100])
@pytest.mark.parametrize(("groups", "plots"), [(0, 0), (2, 7), (20, 7)])
def test_the_page_stands_alone_and_fits(show, groups, plots, width):
    page = show(simulated(groups), width)
    assert page.get_by_role("img").count() == plots
    assert page.locator("script, link, [src], [href]").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    spilled = """cells => cells.filter(cell =>
        cell.getBoundingClientRect().right > cell.closest('section').getBoundingClientRect().right).length"""
    assert page.locator("td, text").evaluate_all(spilled) == 0
    assert ("conclu" in page.locator(".summary").inner_text()) == (groups < 10)


def test_marks_sit_at_their_values(show):
    scores = {"random": 0.25, "fair-outing": 0.75}
    page = show(report_of(blind(group, "ann", *scored) for group in "ab" for scored in scores.items()))

    def middle(plot, mark):
        figure = page.get_by_role("img").nth(plot)
        frame, box = figure.bounding_box(), figure.locator(mark).first.bounding_box()
        return approx((box["x"] + box["width"] / 2 - frame["x"]) / frame["width"], abs=0.005)

    assert middle(0, ".mean") == 0.25
    assert middle(0, ".reference") == 0.61
    assert middle(0, ".interval") == (0.04 + 0.88) / 2
    assert middle(1, ".zero") == 0.5
    assert middle(1, ".mean") == 0.75  # +0.5 on a scale from -1 to 1


@pytest.mark.parametrize(("scheme", "light_text"), [("light", False), ("dark", True)])
def test_the_page_follows_the_colour_scheme(show, scheme, light_text):
    page = show(simulated(1), scheme=scheme)
    is_light = "(element, style) => getComputedStyle(element)[style].match(/\\d+/)[0] > 128"
    assert page.locator("svg text").first.evaluate(is_light, "fill") == light_text
    assert page.locator("section").first.evaluate(is_light, "backgroundColor") != light_text


def test_text_from_the_log_stays_text(show):
    name = '"></svg><b>bold</b>&amp;'
    page = show(report_of([blind("a", "ann", name, 1.0)], [plan(methods_without_package="<b>none</b>")]))
    assert page.locator("b").count() == 0
    assert name in page.locator("th").all_text_contents()
    assert name in page.locator("svg text").all_text_contents()
    assert name in page.get_by_role("img").first.get_attribute("aria-label")
