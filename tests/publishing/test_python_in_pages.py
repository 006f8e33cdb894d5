"""Python in the committed pages, opened from disk in a real Chromium."""

import json
import re
import shutil

import nbformat
import teaching
from browsing import needs_browser, opened
from in_pages import PATIENCE, PYTHON, cell_with, edited, needs_python, page_of, run
from playwright.sync_api import expect

import delib
from delib.player import page_settings
from delib.publishing import pages, runnable

pytestmark = [needs_browser, needs_python]


def test_lesson_one_can_be_done_in_its_page(browser):
    with opened(
        browser, page_of("01_twenty_lines"), may_load=PYTHON / "python.js", reduced_motion="reduce"
    ) as page:
        solutions = teaching.solutions("01_twenty_lines")
        first = cell_with(page, 'check("trial_by_hand"')
        expect(run(first, 'check("trial_by_hand", [4, 3])')).to_contain_text("That is the mutant")
        for name, code in solutions.items():
            expect(run(cell_with(page, f'check("{name}"'), code)).to_contain_text("✓ Right.")
        expect(page.locator(".tally")).to_contain_text("6 of 6")

        # The tally and the cell agree, whatever happens to the box.
        tally, outdated = page.locator(".tally"), first.locator(".outdated")
        for typed, count in (("    ", 6), ("1", 5)):
            first.get_by_role("textbox").fill(solutions["trial_by_hand"].strip() + typed)
            expect(tally).to_contain_text(f"{count} of 6")
            expect(outdated).to_be_visible(visible=count == 5)
        expect(run(first, solutions["changed_coordinates"])).to_contain_text("does not count here")
        expect(tally).to_contain_text("5 of 6")

        # An edit further up dims a result, also after a reload, until it is made again or the edit is undone.
        bowl, values = cell_with(page, "def bowl"), cell_with(page, "[bowl(x) for x")
        bowl.get_by_role("textbox").fill(edited(bowl, "x[0] - 1", "x[0] - 4"))
        page.reload()
        expect(values.locator("output")).to_have_css("opacity", "0.4")
        expect(page.locator(".for-good:visible").first).to_contain_text("only in JupyterLab")
        values.get_by_role("button", name="Run it again").click()
        expect(values.locator("output")).to_have_text("[16, 26, 2, 34]", timeout=PATIENCE)
        page.reload()
        expect(values.locator("output")).to_have_text("[16, 26, 2, 34]")
        expect(values.locator("output")).to_have_css("opacity", "1")
        bowl.get_by_role("button", name="Back to the original").click()
        expect(values.locator("output")).to_have_text("[25, 5, 5, 13]")
        expect(page.locator(".outdated:visible")).to_have_count(0)

        # Earlier cells need not be run, and a slip is shown with its line.
        expect(run(cell_with(page, "evolve(bowl, box)"))).to_contain_text("[0.99999")
        de = cell_with(page, "def de(run")
        expect(run(de, edited(de, "X[r3])", "X[r4])"))).to_contain_text(
            re.compile(r"Line 7 of .*X\[r4\].*NameError", re.S)
        )
        expect(run(de, edited(de, "yield X, f", "pass"))).to_contain_text("Put `yield X, f` in its loop")

        first.get_by_role("textbox").fill("while True:\n    print(1)")
        first.get_by_role("button", name="Run", exact=True).click()
        page.wait_for_timeout(500)
        first.get_by_role("button", name="Stop").click()
        expect(first).to_contain_text("Stopped.")
        expect(run(first, "6 * 7")).to_have_text("42")

        page.reload()
        expect(first.get_by_role("textbox")).to_have_value("6 * 7")
        expect(page.locator(".tally")).to_contain_text("5 of 6 exercises are right. Still to do: 1.")
        first.get_by_role("button", name="Back to the original").click()
        page.reload()
        expect(first.get_by_role("textbox")).to_have_value('check("trial_by_hand", ...)')


def test_a_papers_algorithm_can_be_edited_and_plays_with_the_numbers_of_jupyterlab(browser):
    with opened(
        browser, page_of("02_adepbx"), may_load=PYTHON / "python.js", reduced_motion="reduce"
    ) as page:
        cell = cell_with(page, "def adepbx(run")
        output = run(cell, code := edited(cell, "NP=100", "NP=12"))
        output.get_by_role("slider", name="generation").fill("10")
        exec(code, space := {"np": teaching.np})
        errors = []
        problem = delib.get_problem("classic/f9", 2)
        delib.minimize(
            problem,
            algorithm=space["adepbx"],
            max_evals=612,
            seed=0,
            callback=lambda s: errors.append(s.error),
        )
        expect(output).to_contain_text(f"generation 10, 132 evaluations; best error {errors[10]:.3g}")


def test_a_setting_that_was_not_recorded_is_computed_after_asking_once(browser, tmp_path):
    code = teaching.cells("00_primer", "teaching")[0] + (
        "\ndisplay.watch(climbers, 'classic/f1', dim=2, generations=4, NP=display.slider('NP', 4, 4, 99))"
    )
    exec(code.replace("\ndisplay.", "\nplayer = display."), space := {"display": delib.display})
    data, _ = space["player"]._output
    output = nbformat.v4.new_output("display_data", data | {page_settings.MIME: space["player"].recorded(1)})
    cell = nbformat.v4.new_code_cell(code, metadata={"tags": ["numpy"]}, outputs=[output])
    (tmp_path / "python").symlink_to(PYTHON)
    (file := tmp_path / "own" / "own.html").parent.mkdir()
    file.write_text(pages.render(nbformat.v4.new_notebook(cells=[cell])), encoding="utf-8")
    with opened(browser, file, may_load=tmp_path / "python" / "python.js", reduced_motion="reduce") as page:
        page.get_by_role("slider", name="NP").fill("7")
        page.get_by_role("button", name="Load Python").click()
        expect(page.locator(".delib")).to_contain_text("generation 0, 7 evaluations", timeout=PATIENCE)
        page.get_by_role("slider", name="NP").fill("9")
        expect(page.locator(".delib")).to_contain_text("generation 0, 9 evaluations")


def test_without_the_folder_python_comes_from_the_cdn_or_the_page_says_why_not(browser, tmp_path):
    (folder := tmp_path / "lesson").mkdir()
    page = browser.new_page()
    page.goto((folder / shutil.copy(page_of("06_why_it_works"), folder)).as_uri())
    cell = cell_with(page, 'check("four_times"')

    page.route("https://**", lambda route: route.abort())
    run(cell, 'check("four_times", 0.1)')
    expect(cell).to_contain_text("could not be reached")
    expect(cell.get_by_role("textbox")).to_have_value('check("four_times", 0.1)')

    page.evaluate("() => { window.usual = fetch; fetch = () => new Promise(() => (window.hangs = true)) }")
    cell.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_function("window.hangs")
    cell.get_by_role("button", name="Stop").click()
    page.evaluate("() => { fetch = usual }")

    files = {name: PYTHON / name for name in runnable.PYODIDE_FILES}
    wheel = json.loads(files["pyodide-lock.json"].read_bytes())["packages"]["numpy"]["file_name"]
    files[wheel] = next(PYTHON.glob("numpy-*.whl"))

    def serve(route):
        file = files[route.request.url.removeprefix(runnable.CDN)]
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    page.route(f"{runnable.CDN}*", serve)
    expect(run(cell)).to_contain_text("✓ Right.")

    four = run(cell_with(page, '"CMA-ES": cma_es'))
    four.get_by_role("combobox", name="landscape").select_option("many pits")
    expect(four).to_contain_text("Shifted Rastrigin", timeout=PATIENCE)
    page.close()
