// Paint the part of the piece that is in view. A `view` has the canvas's `pen`, `width` and
// `height`, the `start` and `end` in quarters, the `scale` in pixels a quarter, and `x(quarter)`.

const GUTTER = 44;
const RULER_HEIGHT = 22;
const LANE_HEIGHT = 38;
const DIFFERENCE_HEIGHT = 10;
const REFERENCE_HEIGHT = 28;
const REFERENCE_TOP = RULER_HEIGHT + LANE_HEIGHT + DIFFERENCE_HEIGHT;
const ROLL_TOP = 6 + (reference ? REFERENCE_TOP + REFERENCE_HEIGHT : RULER_HEIGHT + LANE_HEIGHT);
const BLACK_KEYS = [1, 3, 6, 8, 10];
const LEAST_PITCH_RANGE = 24;

const lowestPitch = notes.pitch.reduce((a, b) => Math.min(a, b)) - 1;
const highestPitch = notes.pitch.reduce((a, b) => Math.max(a, b + 2), lowestPitch + LEAST_PITCH_RANGE);

/** Read the style sheet's colours. Roots a fifth apart get neighbouring hues. */
function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const names = ["card", "ink", "faint", "line", "stripe", "accent", "doubt", "difference", "sans"];
  const value = (name) => style.getPropertyValue(`--${name}`).trim();
  const wheel = (saturation, lightness) =>
    Array.from({ length: 12 }, (_, root) => `hsl(${(root * 210 + 290) % 360} ${saturation} ${lightness})`);
  return {
    ...Object.fromEntries(names.map((name) => [name, value(name)])),
    pale: wheel("48%", value("pale")),
    deep: wheel("42%", value("deep")),
  };
}

/** Give a canvas the pixels of its box on this screen, and return its pen and size. */
function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pixels = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  return { pen, width, height };
}

function fillBox(pen, colour, x, y, width, height, radius = 0) {
  pen.fillStyle = colour;
  if (!radius || width < 3 * radius) return pen.fillRect(x, y, width, height);
  pen.beginPath();
  pen.roundRect(x, y, width, height, radius);
  pen.fill();
}

function strokeBox(pen, colour, thickness, dashes, ...box) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
  pen.setLineDash(dashes);
  pen.beginPath();
  pen.roundRect(...box);
  pen.stroke();
}

const inView = (view, spans) => spans.filter(({ start, end }) => end > view.start && start < view.end);
const rowHeight = (view) => (view.height - ROLL_TOP - 4) / (highestPitch - lowestPitch + 1);
const rowTop = (view, pitch) => ROLL_TOP + (highestPitch - pitch) * rowHeight(view);

/** Return the left edge and the width of a span, cut to a little more than the canvas. */
function edges(view, start, end) {
  const left = Math.max(view.x(start), 0);
  return [left, Math.min(view.x(end), view.width + 10) - left];
}

function drawRoll(view, theme, chosen) {
  const { pen } = view;
  for (let pitch = lowestPitch; pitch <= highestPitch; pitch++) {
    if (!BLACK_KEYS.includes((pitch + 12) % 12)) continue;
    fillBox(pen, theme.stripe, 0, rowTop(view, pitch), view.width, rowHeight(view));
  }
  const [left, width] = edges(view, chosen.start, chosen.end);
  pen.globalAlpha = 0.1;
  if (width > 0) fillBox(pen, theme.accent, left, RULER_HEIGHT, width, view.height);
  pen.globalAlpha = 1;
  drawBars(view, theme);
  drawNotes(view, theme);
  for (const segment of inView(view, segments)) drawSegment(view, theme, segment);
  if (width > 0) {
    strokeBox(pen, theme.accent, 2, [], left + 1, RULER_HEIGHT, Math.max(width - 2, 1), LANE_HEIGHT, 5);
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
      if (letter === undefined) fillBox(pen, theme.deep[segment.root], left + 1, top, width, height, 2);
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

function drawSegment(view, theme, segment) {
  const { pen } = view;
  const [left, width] = drawCell(view, theme, segment, RULER_HEIGHT, LANE_HEIGHT);
  const bottom = RULER_HEIGHT + LANE_HEIGHT;
  if (width < 10) {
    if (isDoubtful(segment)) fillBox(pen, theme.doubt, left, bottom - 10, width, 10);
    return;
  }
  if (isDoubtful(segment)) {
    strokeBox(pen, theme.doubt, 1.5, [4, 3], left + 0.75, RULER_HEIGHT + 0.75, width - 1.5, LANE_HEIGHT - 1.5, 5);
  }
  const colour = isDoubtful(segment) ? theme.doubt : (theme.deep[segment.root] ?? theme.faint);
  fillBox(pen, colour, left + 4, bottom - 7, (width - 8) * segment.confidence, 2.5, 1);
  const name = segment.name + (isDoubtful(segment) ? "?" : "");
  drawName(view, theme, name, left, width, RULER_HEIGHT + 17, 600);
}

function drawCell(view, theme, { start, end, root }, top, height) {
  const [left, width] = edges(view, start, end);
  const gap = width > 6 ? 1 : 0;
  fillBox(view.pen, theme.pale[root] ?? theme.stripe, left + gap, top, width - 2 * gap, height, 5);
  return [left + gap, width - 2 * gap];
}

/** Write a name as large as fits in its cell: on one line, with its bass below, or not at all. */
function drawName({ pen }, theme, name, left, width, middle, weight) {
  const x = Math.max(left, GUTTER) + 4;
  const room = left + width - x - 2;
  if (room < 8) return;
  const stacked = name.split(/(?=\/)/);
  for (const [lines, size, squeeze] of [[[name], 14, 1], [[name], 12, 1], [stacked, 11, 0.65]]) {
    pen.font = `${weight} ${size}px ${theme.sans}`;
    if (lines.some((line) => squeeze * pen.measureText(line).width > room)) continue;
    pen.fillStyle = theme.ink;
    lines.forEach((line, row) => pen.fillText(line, x, middle + 12 * (row - (lines.length - 1) / 2), room));
    return;
  }
}

/** A difference of root is a thick bar between the lanes; of quality or bass, a thin one. */
function drawReference(view, theme) {
  for (const label of inView(view, reference.labels)) {
    const [left, width] = drawCell(view, theme, label, REFERENCE_TOP, REFERENCE_HEIGHT);
    drawName(view, theme, label.name, left, width, REFERENCE_TOP + REFERENCE_HEIGHT / 2 + 1, 400);
  }
  for (const { start, end, difference } of inView(view, differences)) {
    const [left, width] = edges(view, start, end);
    const height = difference === "root" ? 6 : 2;
    fillBox(view.pen, theme.difference, left, REFERENCE_TOP - (DIFFERENCE_HEIGHT + height) / 2, width, height);
  }
}

function drawGutter(view, theme) {
  const { pen } = view;
  fillBox(pen, theme.card, 0, 0, GUTTER, view.height);
  Object.assign(pen, { font: `10px ${theme.sans}`, fillStyle: theme.faint, textAlign: "right" });
  const write = (text, y) => pen.fillText(text, GUTTER - 6, y);
  write("bar", RULER_HEIGHT / 2 + 1);
  write("chord", RULER_HEIGHT + LANE_HEIGHT / 2);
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
    mark(theme.pale[segment.root] ?? theme.stripe, segment, 0, height);
    if (isDoubtful(segment)) mark(theme.doubt, segment, height - 3, 3);
  }
  for (const difference of differences) mark(theme.difference, difference, 0, 3);
}
