// The chords that the user puts in the model's place, and the file that takes them to --fix.

const TYPED_CHORD = new RegExp(content.typedChord);
const corrections = new Map(); // from segments to symbols
let hasUnsavedCorrections = false;

const withSigns = (symbol) => symbol.replace(/b(?=b*\d)|(?<=[A-Gb])b/g, "♭").replaceAll("#", "♯");

/** Return what was typed as a symbol that segcrf reads, or null if it is none. */
function symbolOf(typed) {
  const plain = typed.replace(/\s/g, "").replaceAll("♭", "b").replaceAll("♯", "#").replaceAll("°", "o");
  const symbol = plain.replace(/^[a-gn]|(?<=\/)[a-g]/g, (letter) => letter.toUpperCase());
  return TYPED_CHORD.test(symbol) ? symbol : null;
}

/** Give a segment a chord, or with null the model's again. */
function correct(segment, symbol) {
  if (symbol === null) corrections.delete(segment);
  else corrections.set(segment, symbol);
  hasUnsavedCorrections = corrections.size > 0;
}

/** Return a segment as it is to be shown. Only segcrf can find a new chord's numeral. */
function asShown(segment) {
  const symbol = corrections.get(segment);
  if (symbol === undefined) return segment;
  const changes = symbol === segment.symbol ? {} : { name: withSigns(symbol), numeral: "", function: "" };
  return { ...segment, ...changes, confidence: 1, isCorrected: true };
}

/** Return the rows to save: the corrections, and what they leave of the chords fixed before. */
function correctionRows() {
  const own = [...corrections].map(([{ start, end }, symbol]) => [start, end, symbol]);
  const cutOut = (rows, [from, until]) =>
    rows
      .flatMap(([start, end, symbol]) => [
        [start, Math.min(end, from), symbol],
        [Math.max(start, until), end, symbol],
      ])
      .filter(([start, end]) => end - start > 1e-3);
  return [...own.reduce(cutOut, content.fixed), ...own].sort(([a], [b]) => a - b);
}

const correctionsName = () => `${byId("file").firstChild.textContent.replace(/\.[^.]*$/, "")}.corrections.csv`;

function saveCorrections() {
  const lines = correctionRows().map(([start, end, symbol]) => `${start},${end},"${symbol}"\n`);
  const file = new Blob(["start_quarter,end_quarter,chord\n", ...lines], { type: "text/csv" });
  Object.assign(element("a"), { href: URL.createObjectURL(file), download: correctionsName() }).click();
  hasUnsavedCorrections = false;
}

addEventListener("beforeunload", (event) => hasUnsavedCorrections && event.preventDefault());
