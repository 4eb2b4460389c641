// The analysis, and look-ups in it. Times are in quarters unless their names say seconds.

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const { segments, keys, notes, bars, tempos, reference, score } = content;

const DOUBTFUL_BELOW = 0.6;
const CHORD_ROLES = ["root", "third", "fifth", "seventh", "added", "bass"];
const FIGURE_LETTERS = { passing: "p", neighbour: "n", suspension: "s", anticipation: "a", other: "" };

const endQuarter = segments.at(-1).end;
const differences = reference?.overlaps.filter((overlap) => overlap.difference) ?? [];
const segmentStarts = segments.map((segment) => segment.start);

// The latest end among the notes up to each one. It is sorted, as their own ends are not.
const latestEnds = [];
for (const end of notes.end) latestEnds.push(Math.max(end, latestEnds.at(-1) ?? 0));

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const isDoubtful = (segment) => segment.confidence < DOUBTFUL_BELOW;
const percent = (share) => `${Math.round(100 * share)}%`;

/** Return the index of the last of the sorted values that is at most `limit`, or else 0. */
function lastUpTo(values, limit) {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

const segmentAt = (quarter) => lastUpTo(segmentStarts, quarter);
const keyStarts = keys.map((key) => key.start);
const keyOf = (segment) => keys[lastUpTo(keyStarts, (segment.start + segment.end) / 2)];

/** Make an element. Strings among the children become text, never markup. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** Return the indices of the notes that sound at some time from `start` to `end`. */
function notesBetween(start, end) {
  const found = [];
  for (let note = lastUpTo(latestEnds, start); notes.start[note] < end; note++) {
    if (notes.end[note] > start) found.push(note);
  }
  return found;
}

/** Return what a note is under one of the chords that it sounds with. */
function roleUnder(segment, note) {
  const own = notes.role[note];
  return segment.roles[notes.pitch[note] % 12] || (own in FIGURE_LETTERS ? own : "other");
}

function secondAt(quarter) {
  const index = lastUpTo(tempos.quarter, quarter);
  return tempos.second[index] + (quarter - tempos.quarter[index]) / tempos.rate[index];
}

function quarterAt(second) {
  const index = lastUpTo(tempos.second, second);
  return tempos.quarter[index] + (second - tempos.second[index]) * tempos.rate[index];
}

function clockTime(seconds) {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}
