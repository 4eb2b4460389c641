"""The page, as a file and in a browser."""

import dataclasses
import json
import re

import numpy as np
import pytest
from lxml import html
from playwright.sync_api import expect
from support.analyses import EXAMPLE, analysis_with, annotations, saved, written
from support.scores import attributes, musicxml, note

import segcrf
from segcrf._formats.page import engraver

CHORDS = {0: "Eb", 3: "Bb7/F", 6: "Ab", 9: "Bb"}
MARKUP = "</title></script><img src=x onerror=alert(1)><!-- $script & co"


def content(path):
    return json.loads(html.parse(path).find(".//script[@id='content']").text)


def until(page, condition):
    """Wait for a condition. Playwright's own way needs eval, which the page forbids."""
    for _ in range(600):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"never true: {condition}")


def test_a_score_that_verovio_cannot_read_is_engraved_from_its_notes(tmp_path):
    text = (
        '<score-timewise><part-list><score-part id="P1"/></part-list><measure number="1">'
        f'<part id="P1">{attributes()}{note("C4", 4)}</part></measure></score-timewise>'
    )
    path = written(segcrf.analyze(saved(tmp_path, "in.xml", text)), "html", tmp_path)
    assert content(path)["score"]["pages"][0]["chords"] == [0]


def test_the_page_outlives_its_engraver(tmp_path, monkeypatch):
    monkeypatch.setattr(
        engraver, "__file__", str(saved(tmp_path, "fail.py", "raise SystemExit(1)"))
    )
    with pytest.warns(segcrf.SegcrfWarning, match="could not engrave"):
        path = written(segcrf.analyze(EXAMPLE), "html", tmp_path)
    assert content(path)["score"] is None


def test_keys_and_clicks_choose_a_chord_and_show_its_reasons(visit):
    reasons = [
        f"It is {name}:\n  +1.50  bass        held\n{' ' * 21}long" for name in CHORDS.values()
    ]
    page = visit(analysis_with(EXAMPLE, CHORDS), reasons=reasons)
    for key, name in [("ArrowLeft", "E♭"), ("End", "B♭"), ("Home", "E♭"), ("ArrowRight", "B♭7/F")]:
        page.keyboard.press(key)
        expect(page.locator("#chord")).to_have_text(name)
    expect(page.locator("#reasons p")).to_have_text("It is Bb7/F:")
    expect(page.locator("#reasons div > *")).to_have_text(["+1.50", "bass", "held long"])
    expect(page.locator("#roles")).to_contain_text("seventh A♭3")
    chosen = [re.compile(rf"\b{kind}-1\b") for kind in ("chord", "numeral")]
    expect(page.locator("#score .chosen")).to_have_class(chosen)
    page.locator("#score .chord-2 text").click()
    expect(page.locator("#place")).to_have_text("Bar 3, beat 1 · 0:04")
    page.evaluate("location.hash = '4'")
    expect(page.locator("#chord")).to_have_text("B♭")
    page.locator("#roll").click(position={"x": 60, "y": 60})
    expect(page.locator("#chord")).to_have_text("E♭")


def test_a_doubtful_chord_is_found_and_shows_its_runners_up(visit, without_verovio):
    analysis = segcrf.analyze(EXAMPLE)
    index = next(n for n, segment in enumerate(analysis) if n and segment.alternatives)
    analysis._rows["confidence"] = np.where(np.arange(len(analysis)) == index, 0.41, 0.9)
    page = visit(analysis)
    expect(page.locator("#doubt")).to_be_hidden()
    expect(page.locator("#score")).to_be_hidden()
    page.keyboard.press("d")
    expect(page.locator("#doubt")).to_be_visible()
    expect(page.locator("#candidates tr")).to_have_count(1 + len(analysis[index].alternatives))
    expect(page.locator("#candidates tr").first).to_contain_text("41%")


def test_differences_from_the_reference_are_counted_and_visited(visit, without_verovio):
    reference = annotations({0: "D#", 3: "Bb7", 6: "Fm/Ab", 9: "Bb7"}, 12)
    page = visit(analysis_with(EXAMPLE, CHORDS), reference=reference)
    expect(page.locator("#summary")).to_contain_text("25% of the time, roots 75%")
    for text in ("B♭7 (other bass)", "Fm/A♭ (other root)", "B♭7 (other quality)"):
        page.keyboard.press("r")
        expect(page.locator("#comparison")).to_have_text(f"Reference: {text}")


def test_playback_sounds_moves_the_cursor_and_stops(visit, without_verovio):
    page = visit(analysis_with(EXAMPLE, {0: "Eb", 1: "Cm/Eb", 35: "Eb"}))
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pause")
    assert page.evaluate("counts.tones")[:4] == [51, 58, 63, 67]
    until(page, "loudness() > 0.02")
    expect(page.locator("#chord")).to_have_text("Cm/E♭")
    left = page.locator("#cursor").bounding_box()["x"]
    until(page, f"document.getElementById('cursor').getBoundingClientRect().x > {left + 5}")
    page.keyboard.press("End")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator("#cursor")).to_be_hidden()
    until(page, "loudness() < 1e-4")


def test_a_long_movement_is_drawn_and_played_a_window_at_a_time(visit, without_verovio):
    fields = [("onset_quarter", float), ("duration_quarter", float), ("pitch", int)]
    steps = np.arange(20 * 120 * 8)
    notes = np.zeros(len(steps), fields)
    notes["onset_quarter"], notes["duration_quarter"] = steps // 4 / 2, 0.5
    notes["pitch"] = 48 + steps // 16 * 5 % 12 + np.array([0, 7, 16, 24])[steps % 4]
    page = visit(analysis := segcrf.analyze(notes))
    expect(page.locator("#clock")).to_have_text("0:00 / 20:00")
    until(page, "counts.boxes > 1000")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    page.evaluate("counts.boxes = 0")
    page.keyboard.press("End")
    until(page, "counts.boxes > 0")
    assert page.evaluate("counts.boxes") < len(notes) / 10
    assert page.evaluate("document.querySelectorAll('*').length") < 250
    page.keyboard.press("Home")
    page.keyboard.press("Space")
    assert 0 < page.evaluate("counts.tones.length") < len(notes) / 10

    width = "document.getElementById('scroller').scrollWidth"
    usual = page.evaluate(width)
    page.keyboard.press("+")
    assert page.evaluate(width) == pytest.approx(1.5 * usual, rel=0.01)
    page.keyboard.press("0")
    expect(page.locator("#chart b")).to_have_count(len(analysis))


def test_titles_names_lyrics_and_reasons_stay_text(visit, tmp_path):
    lyric = f"<type>whole</type><lyric><text><![CDATA[{MARKUP}]]></text></lyric>"
    source = saved(tmp_path, "in.xml", musicxml([attributes() + note("C4", 4, lyric)]))
    piece = dataclasses.replace(segcrf.read(source), title=MARKUP, name="home/<b>a&amp;\udce9.xml")
    page = visit(segcrf.analyze(piece), reasons=[MARKUP])
    assert page.title() == MARKUP
    for selector in ("h1", "#reasons", "#score"):
        expect(page.locator(selector)).to_contain_text(MARKUP)
    expect(page.locator("#file bdi")).to_have_text("<b>a&amp;\ufffd.xml")
    expect(page.locator("img")).to_have_count(0)


def test_every_chord_has_its_name_and_numeral_under_its_key(visit):
    chords = {0: "Eb", 3: "Bb7/F", 3.25: "Ebmaj9/G", 3.5: "Bdim7", 6: "Cm", 9: "G7"}
    page = visit(analysis_with(EXAMPLE, chords, {0: "Eb:major", 6: "C:minor"}))
    until(page, "counts.texts.includes('C minor')")
    names = {"E♭ major", "E♭", "B♭7/F", "E♭maj9/G", "Bdim7", "I", "vii°7/vi", "i"}
    assert names <= set(page.evaluate("counts.texts"))
    expect(page.locator("#score .numeral-4")).to_have_text("c: i")


def test_the_reasons_and_the_score_are_above_the_fold(visit):
    analysis = segcrf.analyze(EXAMPLE)
    page = visit(analysis, reasons=["A reason.\n" * 8] * len(analysis))
    for selector in ("#reasons", "#score"):
        box = page.locator(selector).bounding_box()
        assert box["y"] + box["height"] < 700


def test_chords_are_coloured_by_their_function(tmp_path, without_verovio):
    names = ["C", "Am", "Dm7", "AbGer6", "C/G", "G7", "Ab", "D7", "Db7", "C", "N"]
    analysis = analysis_with(EXAMPLE, {3 * n: name for n, name in enumerate(names)}, {0: "C:major"})
    found = [each["function"] for each in content(written(analysis, "html", tmp_path))["segments"]]
    assert found == [
        *("tonic", "mediant", "subdominant", "subdominant", "dominant", "dominant"),
        *("other", "applied", "dominant", "tonic", ""),
    ]


def test_a_model_without_reasons_has_a_page_too(tmp_path, without_verovio):
    segcrf.write(segcrf.analyze(EXAMPLE, "melisma"), tmp_path / "out.html")
    assert content(tmp_path / "out.html")["segments"][0]["name"] == "E♭"
