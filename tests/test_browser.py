"""JupyterLab on loopback, in a real Chromium."""

import os
import shutil
import subprocess
import sys
import urllib.request
from contextlib import suppress

import nbformat
import pytest
from helpers import ROOT, free_port, wait_until
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("DELIB_REQUIRE_BROWSER"), reason="there is no chromium on PATH"
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PATIENCE = 400_000  # milliseconds; the first run compiles


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The folder that JupyterLab serves, and its address."""
    folder, port = tmp_path_factory.mktemp("lab"), free_port()
    private = {
        name: str(folder / f".{name}")
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    }
    options = [
        *(
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            f"--port={port}",
            "--IdentityProvider.token=test",
        ),
        *("--expose-app-in-browser", "--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    command, address = [sys.executable, "-m", "jupyterlab", *options], f"http://127.0.0.1:{port}"

    def answers():
        with suppress(OSError):
            return (
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/api").status
                == 200
            )

    with subprocess.Popen(
        command, cwd=folder, env=os.environ | private | {"PATH": path}, stderr=subprocess.DEVNULL
    ) as server:
        try:
            wait_until(answers)
            yield folder, address
        finally:
            server.terminate()


@pytest.mark.parametrize(
    ("name", "label"), [("00_primer", "scale factor F"), ("01_samsde", "crossover rate CR")]
)
def test_moving_a_control_changes_the_picture(lab, name, label):
    folder, address = lab
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", []):
            cell.source += "\nruns, max_evals = 2, 600"
    nbformat.write(notebook, folder / f"{name}.ipynb")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page(
            viewport={"width": 1400, "height": 2600}
        )
        page.set_default_timeout(PATIENCE)
        page.goto(f"{address}/lab/workspaces/{name}/tree/{name}.ipynb?token=test")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
        outputs = page.evaluate(
            "jupyterapp.shell.currentWidget.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])"
        )
        assert [output for output in outputs if output["output_type"] == "error"] == []
        cells = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells.map(cell => cell.source)")
        first_widget = next(k for k, cell in enumerate(cells) if "study.explore" in cell)
        page.evaluate(f"jupyterapp.shell.currentWidget.content.scrollToItem({first_widget}, 'end')")
        files = {file: file.read_bytes() for file in (folder / "figures").rglob("*.*")}

        widget = page.locator(".widget-vbox").first
        picture = widget.locator("img.widget-image")
        shown = "async image => new Uint8Array(await (await fetch(image.src)).arrayBuffer()).join()"
        first, source = picture.evaluate(shown), picture.get_attribute("src")
        track = widget.locator(".widget-slider", has_text=label).locator(".noUi-base")
        track.click(position={"x": 25, "y": 2})
        expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
        assert picture.evaluate(shown) != first

        source = picture.get_attribute("src")
        widget.locator("button.widget-button").click()
        expect(picture).not_to_have_attribute("src", source, timeout=PATIENCE)
        assert picture.evaluate(shown) == first
        assert not any(
            words in page.inner_text("body") for words in ("Not redrawn", "model not found", "Traceback")
        )
    assert files and files == {file: file.read_bytes() for file in (folder / "figures").rglob("*.*")}
