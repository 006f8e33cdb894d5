"""JupyterLab on loopback, and the committed pages from disk, in a real Chromium."""

import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
import numpy as np
import pandas as pd
import pytest
from browsing import FIGURES, REQUIRED, needs_browser, opened
from helpers import ROOT, wait_until
from in_pages import page_of
from playwright.sync_api import expect

from delib import analysis, display
from delib.publishing import pages

pytestmark = needs_browser
AXE = ROOT / "tests" / "javascript" / "node_modules" / "axe-core" / "axe.min.js"
PAGES = [FIGURES / "index.html", *sorted(f for f in FIGURES.glob("*/*.html") if f.stem != "index")]
EVERY_PAIR = Path(__file__).with_name("every_pair.js").read_text(encoding="utf-8")
PATIENCE = 400_000  # milliseconds; the first run compiles


def drive(player):
    """Play, scrub, step by the keyboard, and move the slider of F."""
    canvas, time = player.locator("canvas").first, player.get_by_role("slider", name="generation")
    play, pause = (player.get_by_role("button", name=name, exact=True) for name in ("Play", "Pause"))

    def picture_at(generation):
        time.fill(str(generation))
        return canvas.evaluate("canvas => canvas.toDataURL()")

    start = picture_at(0)
    play.click()
    expect(time).not_to_have_value("0")
    pause.click()
    fifth = picture_at(5)
    assert fifth != start and picture_at(0) == start
    player.press("ArrowRight")
    expect(time).to_have_value("1")
    picture_at(5)
    player.get_by_role("slider", name=re.compile(r"\bF$")).press("End")
    wait_until(lambda: canvas.evaluate("canvas => canvas.toDataURL()") != fifth)
    expect(time).to_have_value("5")


def test_the_primers_widgets_are_live_in_jupyterlab(lab, browser):
    folder, address = lab
    notebook = nbformat.read(ROOT / "notebooks" / "00_primer.ipynb", 4)
    last = next(k for k, cell in enumerate(notebook.cells) if "study.explore" in cell.source)
    notebook.cells = [cell for cell in notebook.cells[: last + 1] if cell.cell_type == "code"]
    slow = "lambda wait: (__import__('time').sleep(wait), display.figure(title='slow')[0])[1]"
    notebook.cells.append(
        nbformat.v4.new_code_cell(f"display.explore({slow}, wait=slider('wait', 0, 0, 900, 300))")
    )
    nbformat.write(notebook, folder / "primer.ipynb")
    page, errors = browser.new_page(viewport={"width": 1400, "height": 5000}), []
    page.set_default_timeout(PATIENCE)
    # A busy machine: anywidget's two seconds for loading a widget are over at once.
    page.add_init_script(
        "{const wait = AbortSignal.timeout.bind(AbortSignal); AbortSignal.timeout = ms => wait(ms % 2000)}"
    )
    page.goto(f"{address}/lab/tree/primer.ipynb?token=test")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on(
        "request",
        lambda request: (
            address in request.url or request.url.startswith("data:") or errors.append(request.url)
        ),
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    drive(page.locator(".delib").first)

    widget = page.locator(".delib", has_text="another draw")
    widget.get_by_role("slider", name="scale factor F").press("ArrowDown")
    expect(widget.get_by_role("slider", name="scale factor F")).to_have_value("0.55")
    expect(widget.get_by_role("img", name="F = 0.55")).to_be_visible(timeout=60_000)
    assert not any(
        words in page.inner_text("body") for words in ("Not redrawn", "model not found", "Traceback")
    )
    assert [error for error in errors if "Failed to initialize model" not in str(error)] == []
    assert page.locator(".jp-Cell.jp-mod-active .delib", has_text="another draw").count() == 1
    assert not page.locator(".delib-asleep").first.is_visible()

    with page.expect_response(
        lambda answer: answer.request.method == "PUT" and "contents" in answer.url, timeout=20_000
    ):
        widget.get_by_role("slider", name="scale factor F").press("Control+s")

    # Day two: interrupt, restart in the middle of a computation, and reopen.
    slow, session = page.locator(".delib").last, "jupyterapp.shell.currentWidget.sessionContext"
    for action, words in (
        ("session.kernel.interrupt()", "Interrupted."),
        ("restartKernel()", "has restarted"),
    ):
        slow.get_by_role("slider").press("ArrowRight")
        expect(slow).to_contain_text("Computing…")
        page.evaluate(f"{session}.{action}")
        expect(slow).to_contain_text(words, timeout=30_000)
    widget.get_by_role("slider", name="scale factor F").press("ArrowDown")
    expect(widget).to_contain_text("The kernel has restarted")
    page.reload()
    expect(page.locator(".jp-OutputArea", has_text="model not found")).to_have_count(3, timeout=60_000)
    expect(page.locator(".delib-asleep img:visible")).to_have_count(3)
    assert "model not found" not in page.inner_text("body") and "brings it to life" in page.inner_text("body")
    page.close()


@pytest.mark.parametrize(("motion", "button"), [("no-preference", "Pause"), ("reduce", "Play")])
def test_the_front_page_plays_from_disk(browser, motion, button):
    with opened(browser, FIGURES / "index.html", reduced_motion=motion) as page:
        expect(page.get_by_role("button", name=button, exact=True)).to_be_visible()
        drive(page.locator(".delib"))


def test_the_front_page_fits_a_projector(browser):
    with opened(browser, FIGURES / "index.html", viewport={"width": 1366, "height": 650}) as page:
        expect(page.locator(".delib-play")).to_be_in_viewport(ratio=1)
        canvas = page.locator(".delib canvas").first
        page.get_by_role("button", name="Full screen").click()
        expect(page.locator(".delib:fullscreen")).to_be_visible()
        expect(canvas).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.stem)
def test_a_page_fits_a_phone_links_soundly_and_its_controls_work(browser, file):
    assert file.stat().st_size < 5e6
    with opened(browser, file, viewport={"width": 390, "height": 800}, reduced_motion="reduce") as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        for link in page.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
            assert (
                link.startswith(("http", "#", "data:"))
                or (file.parent / unquote(link.split("#")[0])).is_file()
            ), link
        assert all(len(alt) > 15 for alt in page.evaluate("[...document.images].map(image => image.alt)"))
        assert page.evaluate("[...document.querySelectorAll('figure.widget:not(.alive)')].length") == 0
        assert page.evaluate(EVERY_PAIR) == []
        if file.stem == file.parent.name:
            with page.expect_download() as download:
                page.get_by_role("link", name="Download this notebook").click()
            assert download.value.suggested_filename == f"{file.stem}.ipynb"
            nbformat.validate(nbformat.read(download.value.path(), 4))
            assert all(
                page.get_by_role("link", name=csv.name, exact=True).count()
                for csv in file.parent.glob("*.csv")
            )


@pytest.mark.filterwarnings("ignore:Results are missing")
def test_a_ranking_in_a_page_is_the_librarys(browser, tmp_path):
    rng = np.random.default_rng(0)
    scores = pd.DataFrame((rng.normal(size=(30, 6)) + 0.45 * np.arange(6)).round(), columns=[*"abcdef"])
    scores.iloc[0, 0] = np.nan
    explorer = display.explore(
        lambda rows, names: display.critical_difference(scores[:rows][list(names)]),
        rows=display.choice("rows", 30, [30, 12]),
        names=display.several("names", scores, scores, ranked_by=lambda rows: scores[:rows]),
    )
    (file := tmp_path / "page.html").write_text(
        pages.page("", pages.widget(explorer.recorded(), "", "")), "utf-8"
    )
    with opened(browser, file) as page:
        for rows, names in [(30, "abcdef"), (30, "bcef"), (12, "acdf"), (12, "de")]:
            page.get_by_role("combobox").select_option(label=str(rows))
            for name in scores:
                page.get_by_label(name, exact=True).set_checked(name in names)
            table = scores[:rows][[*names]]
            ranks, p = analysis.friedman(table).ranks.sort_values(kind="stable"), analysis.holm(table)
            for k, (name, rank) in enumerate(ranks.items()):
                alike = 1 + np.flatnonzero(p.loc[name, ranks.index] >= 0.05)
                told = f"places {alike[0]} to {alike[-1]}" if len(alike) > 1 else "none"
                cells = page.locator(".ranking tr").nth(k + 1).locator("td").all_inner_texts()
                assert cells[::2] == [f"{k + 1}. {name}", told] and abs(float(cells[1]) - rank) < 0.051


@pytest.mark.skipif(not AXE.exists() and not REQUIRED, reason="make lint installs axe-core")
@pytest.mark.parametrize(
    "name", ["index", "00_primer", "03_self_tuning", "01_samsde", "07_check_a_paper", "method"]
)
def test_axe_finds_nothing_serious(browser, name):
    with opened(browser, next(file for file in PAGES if file.stem == name), reduced_motion="reduce") as page:
        page.evaluate(AXE.read_text(encoding="utf-8"))
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then(result => result.violations)")
    assert [
        (v["id"], v["nodes"][0]["html"][:200]) for v in found if v["impact"] in ("serious", "critical")
    ] == []


@pytest.mark.parametrize("name", ["index", "04_comparing_fairly"])
def test_a_phone_shows_each_picture_whole_until_it_is_enlarged(browser, name):
    """Half of a scoreboard, or of a comparison, would mislead."""
    phone = {"width": 390, "height": 800}
    with opened(browser, page_of(name), viewport=phone, reduced_motion="reduce") as page:

        def widths():
            return page.locator("main img:visible").evaluate_all("all => all.map(one => one.clientWidth)")

        assert 300 < min(widths()) <= max(widths()) <= 390
        switches = page.locator(".enlarge:visible").all()
        for switch in switches:
            switch.click()
        assert widths().count(780) == len(switches) and bool(switches) == (name != "index")
