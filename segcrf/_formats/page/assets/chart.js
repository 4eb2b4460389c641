// The whole piece as a chart: every chord by name, in as many lines as that takes.

class Chart {
  #box = byId("chart");
  #cells = []; // made when the chart is first shown
  #chosen = 0;

  /** `onPick` is called with the index of the chord that the user clicks. */
  constructor(onPick) {
    this.#box.addEventListener("click", ({ target }) => {
      const cell = target.closest("[data-chord]");
      if (cell) onPick(+cell.dataset.chord);
    });
  }

  get isShown() {
    return !this.#box.hidden;
  }

  show(isShown) {
    this.#box.hidden = !isShown;
    byId("zoom-fit").setAttribute("aria-pressed", isShown);
    if (isShown && !this.#cells.length) this.#build();
    this.choose(this.#chosen);
  }

  /** Mark a chord, and show it as it now is. */
  choose(index) {
    this.#cells[this.#chosen]?.classList.remove("chosen");
    this.#chosen = index;
    if (!this.#cells.length) return;
    this.#fill(index).classList.add("chosen");
    if (this.isShown) this.#cells[index].scrollIntoView({ block: "nearest" });
  }

  #build() {
    segments.forEach((segment, index) => {
      const key = keyOf(segment);
      if (key && (!index || key !== keyOf(segments[index - 1]))) this.#box.append(element("h3", key.name));
      const cell = this.#box.appendChild(element("div"));
      cell.dataset.chord = index;
      cell.style.flexGrow = Math.min(segment.end - segment.start, 8);
      this.#cells.push(cell);
      this.#fill(index);
    });
  }

  #fill(index) {
    const [cell, shown] = [this.#cells[index], asShown(segments[index])];
    const opensBar = !index || shown.measure !== segments[index - 1].measure;
    const bar = element("small", opensBar ? `${shown.measure}` : "");
    cell.replaceChildren(element("b", labelOf(shown)), element("span", shown.numeral), bar);
    cell.className = shown.function;
    return cell;
  }
}
