// Say what is known about the piece and about the chosen chord. All of it is set as text.

function showSummary() {
  const facts = [`${segments.length} ${segments.length === 1 ? "chord" : "chords"}`];
  const nDoubtful = segments.filter(isDoubtful).length;
  if (nDoubtful) facts[0] += `, ${nDoubtful} doubtful`;
  if (reference?.overlaps.length) {
    const time = (spans) => spans.reduce((sum, { start, end }) => sum + end - start, 0);
    const agreeing = (spans) => percent(1 - time(spans) / time(reference.overlaps));
    const roots = differences.filter(({ difference }) => difference === "root");
    facts.push(`as in the reference ${agreeing(differences)} of the time, roots ${agreeing(roots)}`);
  }
  byId("file").hidden = byId("file").firstChild.textContent === document.title;
  byId("summary").textContent = facts.join(" · ");
}

function showDetails(index) {
  const segment = segments[index];
  const time = clockTime(secondAt(segment.start));
  byId("place").textContent = `Bar ${segment.measure}, beat ${segment.beat} · ${time}`;
  const [shown, key] = [asShown(segment), keyOf(segment)];
  byId("chord").textContent = shown.name;
  byId("numeral").textContent = shown.numeral;
  byId("doubt").hidden = !isDoubtful(shown);
  const tones = segment.tones.join(" – ") || "No chord";
  const facts = [shown.isCorrected ? "Your correction" : tones, key && `in ${key.name} (${percent(key.confidence)})`];
  byId("tones").textContent = facts.filter(Boolean).join(" · ");
  byId("candidates").replaceChildren(...[segment, ...segment.alternatives].map(candidateRow));
  byId("typed").value = "";
  byId("typed").setCustomValidity("");
  byId("undo").disabled = !shown.isCorrected;
  byId("roles").replaceChildren(...roleItems(segment));
  byId("reasons").replaceChildren(...reasonRows(segment.reasons));
  byId("reasons-heading").hidden = !segment.reasons;
  if (reference) showComparison(index);
}

function candidateRow({ name, symbol, confidence }) {
  const [gauge, button] = [element("div"), element("button", name)];
  gauge.className = "gauge";
  gauge.style.setProperty("--share", `${100 * confidence}%`);
  button.dataset.symbol = symbol;
  button.title = `Fix this chord as ${name}`;
  return element("tr", element("th", button), element("td", gauge), element("td", percent(confidence)));
}

/** List the segment's notes by role. */
function roleItems(segment) {
  const sounding = notesBetween(segment.start, segment.end).sort((a, b) => notes.pitch[a] - notes.pitch[b]);
  const items = [...CHORD_ROLES, ...Object.keys(FIGURE_LETTERS)].flatMap((role) => {
    const names = new Set(sounding.filter((n) => roleUnder(segment, n) === role).map((n) => notes.name[n]));
    const item = element("li", element("span", role), " ", [...names].join(" "));
    item.classList.toggle("figure", role in FIGURE_LETTERS);
    return names.size ? [item] : [];
  });
  return items.length ? items : [element("li", "silence")];
}

/** Lay out text that was wrapped for a terminal. A line with a score has three columns. */
function reasonRows(text) {
  const lines = text.replace(/\n {10,}/g, " ").split("\n").filter(Boolean);
  return lines.map((line) => {
    const cells = line.match(/^ *([+-]\d+\.\d+) {2,}(.+?) {2,}(.*)$/)?.slice(1);
    if (!cells) return element("p", line);
    const [amount, family, words] = cells;
    return element("div", element("b", amount.replace("-", "−")), element("i", family), element("span", words));
  });
}

function showComparison(index) {
  const shared = reference.overlaps.filter(({ segment }) => segment === index);
  const names = shared.map(
    ({ label, difference }) => reference.labels[label].name + (difference ? ` (other ${difference})` : ""),
  );
  const line = byId("comparison");
  line.hidden = false;
  line.textContent = `Reference: ${[...new Set(names)].join(", ") || "unlabelled"}`;
  line.classList.toggle("differs", shared.some(({ difference }) => difference));
}
