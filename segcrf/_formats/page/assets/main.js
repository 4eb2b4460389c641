// Connect the views, the player, the buttons and the keys.

const ZOOM_STEP = 1.5;

const player = new Player();
const engraving = score && new Score(goTo);
const roll = new Roll((quarter) => goTo(segmentAt(quarter)));
const chart = new Chart(goTo);
const doubts = [...segments.keys()].filter((index) => isDoubtful(segments[index]));
const disputes = [...new Set(differences.map(({ segment }) => segment))];

let chosen = 0;
let position = 0; // the quarter from which Play goes on
let frame = 0;

function choose(index) {
  chosen = index;
  showDetails(index);
  roll.choose(segments[index]);
  chart.choose(index);
  engraving?.choose(index);
}

function setPosition(quarter) {
  position = quarter;
  const text = `${clockTime(secondAt(quarter))} / ${clockTime(secondAt(endQuarter))}`;
  if (byId("clock").textContent !== text) byId("clock").textContent = text;
}

/** Choose a chord at the user's wish. Playback jumps there. */
function goTo(index) {
  choose(clamp(index, 0, segments.length - 1));
  setPosition(segments[chosen].start);
  if (player.isPlaying) setPlaying(true);
}

/** Go to the nearest of the sorted `indices` in a direction, round the end if need be. */
function goToNext(indices, direction) {
  const ordered = direction > 0 ? indices : [...indices].reverse();
  if (ordered.length) goTo(ordered.find((index) => (index - chosen) * direction > 0) ?? ordered[0]);
}

/** An address that ends in #12 opens the page at bar 12. */
function goToLinkedBar() {
  const bar = bars.number.indexOf(parseInt(location.hash.slice(1), 10));
  goTo(segmentAt(bars.start[bar] ?? 0));
}

function setPlaying(isPlaying) {
  cancelAnimationFrame(frame);
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  byId("announcement").setAttribute("aria-live", isPlaying ? "off" : "polite");
  if (isPlaying) {
    player.play(position, byId("hear-chords").checked);
    followPlayer();
  } else {
    player.stop();
    roll.moveCursor(null);
  }
}

function followPlayer() {
  const { quarter } = player;
  if (quarter >= endQuarter) {
    setPlaying(false);
    setPosition(0);
    return;
  }
  setPosition(quarter);
  roll.moveCursor(quarter);
  if (segmentAt(quarter) !== chosen) choose(segmentAt(quarter));
  frame = requestAnimationFrame(followPlayer);
}

/** Zoom the roll. If the chart covers it, uncover it first. */
function zoom(factor) {
  if (chart.isShown) chart.show(false);
  else roll.zoom(factor);
}

function fit() {
  if (roll.fitsLegibly && !chart.isShown) roll.zoom(0);
  else chart.show(!chart.isShown);
}

function correctChosen(symbol) {
  correct(segments[chosen], symbol);
  choose(chosen);
  byId("save").hidden = !corrections.size;
  byId("save").textContent = `Save ${corrections.size} ${corrections.size === 1 ? "correction" : "corrections"}`;
  byId("scroller").focus({ preventScroll: true, focusVisible: false });
}

function takeTyped() {
  const field = byId("typed");
  const symbol = symbolOf(field.value);
  if (symbol) return correctChosen(symbol);
  field.setCustomValidity("Type a chord such as Bbm7/Ab, F#7b9 or N.C.");
  field.reportValidity();
}

const BUTTONS = {
  play: () => setPlaying(!player.isPlaying),
  "hear-chords": () => setPlaying(player.isPlaying),
  "next-doubt": () => goToNext(doubts, 1),
  "next-difference": () => goToNext(disputes, 1),
  "zoom-in": () => zoom(ZOOM_STEP),
  "zoom-out": () => zoom(1 / ZOOM_STEP),
  "zoom-fit": fit,
  undo: () => correctChosen(null),
  save: () => {
    saveCorrections();
    byId("advice").textContent = `Analyse the piece again with --fix "${correctionsName()}".`;
  },
};

const KEYS = {
  " ": BUTTONS.play,
  arrowleft: () => goTo(chosen - 1),
  arrowright: () => goTo(chosen + 1),
  home: () => goTo(0),
  end: () => goTo(Infinity),
  d: ({ shiftKey }) => goToNext(doubts, shiftKey ? -1 : 1),
  r: ({ shiftKey }) => goToNext(disputes, shiftKey ? -1 : 1),
  c: () => byId("typed").focus(),
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  0: BUTTONS["zoom-fit"],
};

for (const [id, action] of Object.entries(BUTTONS)) {
  byId(id).addEventListener("click", ({ detail: nClicks }) => {
    action();
    // After the mouse, Space should play, and not press the same button again.
    if (nClicks) byId("scroller").focus({ preventScroll: true, focusVisible: false });
  });
}

byId("candidates").addEventListener("click", ({ target }) => {
  if (target.dataset.symbol) correctChosen(target.dataset.symbol);
});
byId("set").addEventListener("click", takeTyped);
byId("typed").addEventListener("focus", () => player.isPlaying && setPlaying(false));
byId("typed").addEventListener("input", ({ target }) => target.setCustomValidity(""));
byId("typed").addEventListener("keydown", (event) => {
  event.stopPropagation();
  if (event.key === "Enter") takeTyped();
  if (event.key === "Escape") byId("scroller").focus();
});

addEventListener("keydown", (event) => {
  const action = KEYS[event.key.toLowerCase()];
  const pressesControl = event.key === " " && event.target.matches("button, input");
  if (!action || pressesControl || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event);
});

byId("next-doubt").disabled = !doubts.length;
byId("next-difference").disabled = !disputes.length;
byId("next-difference").hidden = byId("legend-difference").hidden = !reference;
showSummary();
addEventListener("hashchange", goToLinkedBar);
goToLinkedBar();
