import importlib.util
import shutil

import pytest
from playwright.sync_api import sync_playwright
from support.analyses import written

# Count what the page paints and plays, and listen to its output.
SPIES = """
window.counts = { boxes: 0, tones: [], texts: [] };
const { fillRect, roundRect } = CanvasRenderingContext2D.prototype;
for (const [name, paint] of Object.entries({ fillRect, roundRect })) {
  CanvasRenderingContext2D.prototype[name] = function (...box) {
    counts.boxes++;
    paint.apply(this, box);
  };
}
const { fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
  counts.texts.push(text);
  fillText.call(this, text, ...place);
};
const { start } = OscillatorNode.prototype;
OscillatorNode.prototype.start = function (time) {
  counts.tones.push(Math.round(69 + 12 * Math.log2(this.frequency.value / 440)));
  start.call(this, time);
};
const { connect } = AudioNode.prototype;
AudioNode.prototype.connect = function (node) {
  if (node instanceof AudioDestinationNode) {
    const ear = connect.call(this, new AnalyserNode(this.context));
    const samples = new Float32Array(ear.fftSize);
    window.loudness = () => (ear.getFloatTimeDomainData(samples), Math.max(...samples));
  }
  return connect.call(this, node);
};
"""


@pytest.fixture
def without_verovio(monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "verovio" else find(name)
    )


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("Chromium is not installed, so the page cannot be tried in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, tmp_path):
    """Open the page of an analysis offline. It must raise no error and ask for no other file."""
    context = browser.new_context(offline=True, viewport={"width": 1366, "height": 700})
    page, troubles = context.new_page(), []
    page.add_init_script(SPIES)
    page.on("pageerror", troubles.append)
    page.on("console", troubles.append)
    page.on("request", lambda r: r.url.endswith("/out.html") or troubles.append(r.url))

    def open_page(analysis, **options):
        page.goto(written(analysis, "html", tmp_path, **options).as_uri())
        return page

    yield open_page
    context.close()
    assert troubles == []
