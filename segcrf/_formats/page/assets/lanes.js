// Paint the lanes above the roll: keys, chords with their numerals, and the reference.

const RULER_HEIGHT = 20;
const KEY_HEIGHT = 20;
const LANE_TOP = RULER_HEIGHT + KEY_HEIGHT + 2;
const LANE_HEIGHT = 52;
const DIFFERENCE_HEIGHT = 10;
const REFERENCE_HEIGHT = 28;
const REFERENCE_TOP = LANE_TOP + LANE_HEIGHT + DIFFERENCE_HEIGHT;
const ROLL_TOP = 6 + (reference ? REFERENCE_TOP + REFERENCE_HEIGHT : LANE_TOP + LANE_HEIGHT);
const UPRIGHT_WIDTH = 11; // of the narrowest cell that has a name

const labelOf = (shown) => shown.name + (shown.isCorrected ? "✎" : isDoubtful(shown) ? "?" : "");

function drawKeys(view, theme) {
  for (const key of inView(view, keys)) {
    const [left, width] = drawCell(view, theme.line, key, RULER_HEIGHT, KEY_HEIGHT);
    const [tonic, mode] = key.name.split(" ");
    const short = mode === "minor" ? tonic.toLowerCase() : tonic;
    const write = (name) => drawAcross(view, theme, name, left, width, RULER_HEIGHT + KEY_HEIGHT / 2 + 1, 600, 12);
    if (!write(key.name + (isDoubtful(key) ? "?" : ""))) write(short);
  }
}

function drawSegment(view, theme, segment) {
  const { pen } = view;
  const shown = asShown(segment);
  const [left, width] = drawCell(view, theme.pale[shown.function] ?? theme.stripe, shown, LANE_TOP, LANE_HEIGHT);
  const bottom = LANE_TOP + LANE_HEIGHT;
  if (width < UPRIGHT_WIDTH) {
    if (isDoubtful(shown)) fillBox(pen, theme.doubt, left, bottom - 10, width, 10);
    return;
  }
  if (isDoubtful(shown)) {
    strokeBox(pen, theme.doubt, 1.5, [4, 3], left + 0.75, LANE_TOP + 0.75, width - 1.5, LANE_HEIGHT - 1.5, 5);
  }
  const colour = isDoubtful(shown) ? theme.doubt : (theme.deep[shown.function] ?? theme.faint);
  fillBox(pen, colour, left + 3, bottom - 6, (width - 6) * shown.confidence, 2.5, 1);
  if (drawAcross(view, theme, labelOf(shown), left, width, LANE_TOP + 15, 600, 14)) {
    const write = (numeral) => drawAcross(view, theme, numeral, left, width, LANE_TOP + 33, 400, 13);
    if (!write(shown.numeral)) write(shown.numeral.replace(/(\[.*\])+/, "…"));
  } else if (left >= GUTTER) {
    drawUpright(view, theme, labelOf(shown), left + width / 2, bottom - 8, LANE_HEIGHT - 10);
  }
}

function drawCell(view, colour, { start, end }, top, height) {
  const [left, width] = edges(view, start, end);
  const gap = width > 6 ? 1 : 0;
  fillBox(view.pen, colour, left + gap, top, width - 2 * gap, height, 5);
  return [left + gap, width - 2 * gap];
}

/** Write a text into its cell, smaller or narrower if need be. Return whether it fitted. */
function drawAcross({ pen }, theme, text, left, width, middle, weight, size) {
  const x = Math.max(left, GUTTER) + 3;
  const room = left + width - x - 2;
  for (const [own, squeeze] of [[size, 1], [size - 2, 0.75]]) {
    pen.font = `${weight} ${own}px ${theme.sans}`;
    if (squeeze * pen.measureText(text).width > room) continue;
    pen.fillStyle = theme.ink;
    pen.fillText(text, x, middle, room);
    return true;
  }
  return false;
}

function drawUpright({ pen }, theme, text, x, bottom, room) {
  pen.save();
  pen.translate(x + 0.5, bottom);
  pen.rotate(-Math.PI / 2);
  Object.assign(pen, { font: `600 11px ${theme.sans}`, fillStyle: theme.ink });
  pen.fillText(text, 0, 0, room);
  pen.restore();
}

/** A difference of root is a thick bar between the lanes; of quality or bass, a thin one. */
function drawReference(view, theme) {
  for (const label of inView(view, reference.labels)) {
    const [left, width] = drawCell(view, theme.stripe, label, REFERENCE_TOP, REFERENCE_HEIGHT);
    const fits = drawAcross(view, theme, label.name, left, width, REFERENCE_TOP + REFERENCE_HEIGHT / 2 + 1, 400, 14);
    if (fits || width < UPRIGHT_WIDTH) continue;
    drawUpright(view, theme, label.name, left + width / 2, REFERENCE_TOP + REFERENCE_HEIGHT - 1, REFERENCE_HEIGHT - 2);
  }
  for (const { start, end, difference } of inView(view, differences)) {
    const [left, width] = edges(view, start, end);
    const height = difference === "root" ? 6 : 2;
    fillBox(view.pen, theme.difference, left, REFERENCE_TOP - (DIFFERENCE_HEIGHT + height) / 2, width, height);
  }
}
