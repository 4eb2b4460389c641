"""Corrections go from the page to --fix."""

import random
import re

from playwright.sync_api import expect
from support.analyses import EXAMPLE, symbols

import segcrf
from segcrf._formats.page.typed_chords import TYPED_CHORD


def type_chord(page, text):
    page.keyboard.press("c")
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def saved_corrections(page, folder):
    with page.expect_download() as download:
        page.locator("#save").click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_a_picked_and_a_typed_chord_come_back_through_fix(
    visit, without_verovio, command, tmp_path
):
    analysis = segcrf.analyze(EXAMPLE)
    index = next(n for n, segment in enumerate(analysis) if n > 1 and segment.alternatives)
    page = visit(analysis)
    type_chord(page, "e♭7(b9, b13)/g")
    expect(page.locator("#chord")).to_have_text("E♭7(♭9,♭13)/G")
    page.keyboard.press("ArrowRight")
    type_chord(page, "Am")
    page.locator("#undo").click()
    for _ in range(index - 1):
        page.keyboard.press("ArrowRight")
    page.locator("#candidates button").nth(1).click()
    expect(page.locator("#save")).to_have_text("Save 2 corrections")

    path = saved_corrections(page, tmp_path)
    assert path.name == "evening-song.corrections.csv"
    status, _, warnings = command("analyze", EXAMPLE, "--fix", path, "-o", tmp_path / "new.csv")
    assert (status, warnings) == (0, "")
    found = symbols(segcrf.read_labels(tmp_path / "new.csv", analysis.piece))
    assert found[0] == "Eb7(b9,b13)/G"
    assert found[analysis[index].start_quarter] == analysis[index].alternatives[0].chord.symbol
    assert "Am" not in found.values()


def test_earlier_corrections_are_saved_with_the_new_ones(visit, without_verovio, tmp_path):
    fixed = [segcrf.Annotation(n, n + 3, segcrf.Chord("D", "min")) for n in (0, 9)]
    page = visit(segcrf.analyze(EXAMPLE, fixed=fixed))
    type_chord(page, "F#")
    lines = saved_corrections(page, tmp_path).read_text().splitlines()
    assert lines == ["start_quarter,end_quarter,chord", '0,3,"F#"', '9,12,"Dm"']


def test_what_is_no_chord_is_refused_as_it_is_typed(visit, without_verovio):
    page = visit(segcrf.analyze(EXAMPLE))
    type_chord(page, '=1+1"<b>')
    expect(page.locator("#typed:invalid")).to_have_count(1)
    expect(page.locator("#save")).to_be_hidden()


def test_the_page_takes_only_names_that_segcrf_reads():
    words = "m min - maj M dim o ø aug + 5 6 6/9 69 7 9 11 13 sus 2 4 add b # alt no 3 ( ) , /E Ger"
    generator, n_taken = random.Random(0), 0
    for _ in range(60_000):
        name = "".join(["Bb", *generator.choices(words.split(), k=generator.randint(0, 5))])
        if re.match(TYPED_CHORD, name):
            n_taken += segcrf.parse_chord(name).root is not None
    assert n_taken > 10_000
    for name in ("N.C.", "C6/9", "F#m7b5/A", "G9sus4", "Cm(maj7)", "AbGer+6", "Cadd9", "E5"):
        assert re.match(TYPED_CHORD, name)
