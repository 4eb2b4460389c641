// Paint the part of the piece that is in view, and the strip that shows all of it.

const BLACK_KEYS = [1, 3, 6, 8, 10];
const LEAST_PITCH_RANGE = 24;

const lowestPitch = notes.pitch.reduce((a, b) => Math.min(a, b)) - 1;
const highestPitch = notes.pitch.reduce((a, b) => Math.max(a, b + 2), lowestPitch + LEAST_PITCH_RANGE);

const rowHeight = (view) => (view.height - ROLL_TOP - 4) / (highestPitch - lowestPitch + 1);
const rowTop = (view, pitch) => ROLL_TOP + (highestPitch - pitch) * rowHeight(view);

function drawRoll(view, theme, chosen) {
  const { pen } = view;
  for (let pitch = lowestPitch; pitch <= highestPitch; pitch++) {
    if (!BLACK_KEYS.includes((pitch + 12) % 12)) continue;
    fillBox(pen, theme.stripe, 0, rowTop(view, pitch), view.width, rowHeight(view));
  }
  const [left, width] = edges(view, chosen.start, chosen.end);
  pen.globalAlpha = 0.1;
  if (width > 0) fillBox(pen, theme.accent, left, LANE_TOP, width, view.height);
  pen.globalAlpha = 1;
  drawBars(view, theme);
  drawNotes(view, theme);
  drawKeys(view, theme);
  for (const segment of inView(view, segments)) drawSegment(view, theme, segment);
  if (width > 0) {
    strokeBox(pen, theme.accent, 2, [], left + 1, LANE_TOP, Math.max(width - 2, 1), LANE_HEIGHT, 5);
  }
  if (reference) drawReference(view, theme);
  drawGutter(view, theme);
}

function drawBars(view, theme) {
  const { pen } = view;
  const barWidth = (view.scale * endQuarter) / bars.start.length;
  const step = [1, 2, 4, 8, 20, 50, 100, 200, 500].find((n) => n * barWidth >= 44) ?? 2000;
  pen.font = `11px ${theme.sans}`;
  let free = -Infinity;
  for (let bar = lastUpTo(bars.start, view.start); bars.start[bar] < view.end; bar++) {
    const x = Math.round(view.x(bars.start[bar]));
    const isNumbered = (!bar || bars.number[bar] % step === 0) && x >= free;
    const top = isNumbered ? 5 : ROLL_TOP;
    if (isNumbered || barWidth > 10) fillBox(pen, theme.line, x, top, 1, view.height);
    if (!isNumbered) continue;
    pen.fillStyle = theme.faint;
    pen.fillText(bars.number[bar], x + 5, RULER_HEIGHT / 2 + 1);
    free = x + 10 + pen.measureText(bars.number[bar]).width;
  }
}

/** Chord tones are solid. The other notes are hollow, with a letter where there is room. */
function drawNotes(view, theme) {
  const { pen } = view;
  const height = clamp(rowHeight(view) + 1, 4, 12);
  const figures = [];
  for (const note of notesBetween(view.start, view.end)) {
    const top = rowTop(view, notes.pitch[note]) + (rowHeight(view) - height) / 2;
    const [onset, release] = [Math.max(notes.start[note], view.start - 1), notes.end[note]];
    // A note that is held while the chord changes is drawn in pieces, each with its own role.
    for (let index = segmentAt(onset); segmentStarts[index] < Math.min(release, view.end); index++) {
      const segment = segments[index];
      const [left, span] = edges(view, Math.max(onset, segment.start), Math.min(release, segment.end));
      const width = Math.max(span - (release <= segment.end ? 2 : 0), 1);
      const letter = FIGURE_LETTERS[roleUnder(segment, note)];
      if (letter === undefined) fillBox(pen, theme.deep[segment.function], left + 1, top, width, height, 2);
      else figures.push([letter, left + 1, top, width]);
    }
  }
  pen.font = `700 11px ${theme.sans}`;
  for (const [letter, left, top, width] of figures) {
    fillBox(pen, width < 3 ? theme.ink : theme.card, left, top, width, height, 2);
    if (width >= 3) strokeBox(pen, theme.ink, 1.25, [], left + 0.5, top, width - 1, height, 2);
    pen.fillStyle = theme.ink;
    if (width >= 8) pen.fillText(letter, left + width - 8, top - 7);
  }
}

function drawGutter(view, theme) {
  const { pen } = view;
  fillBox(pen, theme.card, 0, 0, GUTTER, view.height);
  Object.assign(pen, { font: `10px ${theme.sans}`, fillStyle: theme.faint, textAlign: "right" });
  const write = (text, y) => pen.fillText(text, GUTTER - 6, y);
  write("bar", RULER_HEIGHT / 2 + 1);
  write("key", RULER_HEIGHT + KEY_HEIGHT / 2 + 1);
  write("chord", LANE_TOP + LANE_HEIGHT / 2);
  if (reference) write("ref.", REFERENCE_TOP + REFERENCE_HEIGHT / 2);
  for (let pitch = Math.ceil(lowestPitch / 12) * 12; pitch <= highestPitch; pitch += 12) {
    write(`C${pitch / 12 - 1}`, rowTop(view, pitch) + rowHeight(view) / 2);
  }
  pen.textAlign = "left";
}

/** Paint the whole piece as a strip: its chords, its doubts below and its differences above. */
function drawOverview({ pen, width, height }, theme) {
  const mark = (colour, { start, end }, top, thickness) =>
    fillBox(pen, colour, (width * start) / endQuarter, top, (width * (end - start)) / endQuarter, thickness);
  for (const segment of segments) {
    mark(theme.pale[segment.function] ?? theme.stripe, segment, 0, height);
    if (isDoubtful(segment)) mark(theme.doubt, segment, height - 3, 3);
  }
  for (const difference of differences) mark(theme.difference, difference, 0, 3);
}
