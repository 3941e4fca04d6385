import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from support.harness import rows_of

BROWSER, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("installed"),
    pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs Chromium and its driver"),
]
QUIET = "disable-background-networking disable-component-update disable-sync no-first-run"


@pytest.fixture(scope="module")
def page(smoke):
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    for flag in "headless", "disable-gpu", *QUIET.split(), *["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        browser.get((smoke[0] / "results" / "smoke" / "report.html").as_uri())
        yield browser


def find(page, selector):
    return page.find_element("css selector", selector)


def shown_values(page):
    rows = "[...document.querySelectorAll('#values tbody tr')].filter(row => !row.hidden)"
    return page.execute_script(f"return {rows}.map(row => [...row.cells].map(c => c.textContent))")


def test_it_loads_nothing_and_logs_no_error(page):
    assert page.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.get_log("browser") == []
    assert find(page, "main h2").text == "The papers' claims"


def test_names_and_logs_stay_text(page):
    assert len(page.find_elements("tag name", "script")) == 1
    assert not page.find_elements("tag name", "b")
    assert "<script>alert(1)</script>" in find(page, "#s-of-gap-exact ~ .scroll table").text


def test_values_are_filtered_by_paper_verdict_and_text(page, smoke):
    Select(find(page, "#paper")).select_by_visible_text("senne2004")
    Select(find(page, "#verdict")).select_by_visible_text("contradicted")
    audit = rows_of(smoke[0] / "tables" / "smoke" / "audit.csv")
    wanted = [r for r in audit if (r["paper"], r["verdict"]) == ("senne2004", "contradicted")]
    assert len(shown_values(page)) == len(wanted) > 2
    find(page, "#text").send_keys("B20200")
    assert {row[2] for row in shown_values(page)} == {"b20200"}


@pytest.mark.public
def test_the_keyboard_reaches_a_reason_and_a_symbol_gives_the_verdict(page):
    table = page.find_element("id", "salomao2005-4.2")
    table.find_element("xpath", "ancestor::details/summary").send_keys(Keys.ENTER)
    value = table.find_element("css selector", "a.contradicted")
    assert "✗" in value.text
    value.send_keys(Keys.ENTER)
    assert "cannot be the optimum" in find(page, "#reason").text


def test_it_opens_with_the_answer_and_the_meaning_of_the_ratio(page):
    sentences = [p.text for p in page.find_elements("css selector", "div.answer p")]
    assert sentences[0].startswith("GAP column generation: S/L is ")
    assert "our published runs" in sentences[-2] and sentences[-1].startswith("For a whole paper")
    assert "CPU time divided by" in find(page, "header .meaning").text


def test_no_table_is_cut_off_on_a_desktop(page):
    desktop = {"width": 1280, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", desktop)
    cut_off = page.execute_script("""
        const folded = [...document.querySelectorAll("details:not([open])")];
        folded.forEach((details) => (details.open = true));
        const boxes = [...document.querySelectorAll(".scroll")];
        const wide = boxes.filter((box) => box.scrollWidth > box.clientWidth + 1);
        folded.forEach((details) => (details.open = false));
        return wide.map((box) => box.firstElementChild.id);
    """)
    assert cut_off == []


def test_it_fits_a_phone(page):
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360
