// Show the engraved score. A page is unpacked only when it comes near the window.

class Score {
  #box = byId("score");
  #drawn = new Map(); // the promise of each page that has been asked for
  #chosen = 0;

  /** `onPick` is called with the index of the chord symbol that the user clicks. */
  constructor(onPick) {
    this.#box.hidden = false;
    document.querySelector("main").classList.add("engraved");
    document.head.append(element("style", score.fonts));
    const drawNear = (entries) =>
      entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => this.#draw(+target.dataset.page));
    const observer = new IntersectionObserver(drawNear, { root: this.#box, rootMargin: "300px" });
    score.pages.forEach(({ ratio }, index) => {
      const page = element("div");
      page.className = "page";
      page.dataset.page = index;
      page.style.aspectRatio = ratio;
      observer.observe(this.#box.appendChild(page));
    });
    this.#box.addEventListener("click", ({ target }) => {
      const symbol = target.closest("[data-chord]");
      if (symbol) onPick(+symbol.dataset.chord);
    });
  }

  /** Mark a chord's symbol, and scroll its system into view. */
  async choose(index) {
    this.#chosen = index;
    const page = score.pages.findIndex(({ chords }) => chords.includes(index));
    if (page >= 0) await this.#draw(page);
    if (this.#chosen !== index) return;
    for (const label of this.#box.querySelectorAll(".chosen")) label.classList.remove("chosen");
    this.#box.querySelector(`.numeral-${index}`)?.classList.add("chosen");
    const symbol = this.#box.querySelector(`.chord-${index}`);
    if (!symbol) return;
    symbol.classList.add("chosen");
    symbol.classList.toggle("corrected", ![undefined, segments[index].symbol].includes(corrections.get(segments[index])));
    const [system, box] = [symbol.closest(".system"), this.#box].map((each) => each.getBoundingClientRect());
    if (system.top < box.top || system.bottom > box.bottom) this.#box.scrollTop += system.top - box.top - 12;
  }

  #draw(index) {
    if (!this.#drawn.has(index)) this.#drawn.set(index, this.#unpack(index));
    return this.#drawn.get(index);
  }

  async #unpack(index) {
    const { gzip, chords } = score.pages[index];
    const bytes = Uint8Array.from(atob(gzip), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    const svg = new DOMParser().parseFromString(await new Response(stream).text(), "image/svg+xml");
    for (const link of svg.querySelectorAll("a")) link.replaceWith(...link.childNodes);
    for (const chord of chords) {
      const symbol = svg.querySelector(`.chord-${chord}`);
      for (const label of [symbol, svg.querySelector(`.numeral-${chord}`)]) label?.setAttribute("data-chord", chord);
      symbol?.classList.toggle("doubtful", isDoubtful(segments[chord]));
    }
    this.#box.children[index].append(svg.documentElement);
  }
}
