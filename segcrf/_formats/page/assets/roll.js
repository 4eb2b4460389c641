// Scroll and zoom the timeline. Only what is in view is ever drawn.

const USUAL_SCALES = [24, 120]; // pixels a quarter
const LARGEST_SCALE = 480;
const WIDEST_EXTENT = 16e6; // browsers lay out nothing much wider
const END_MARGIN = 12;

/** Return a scale at which most names can be read across, and all but a few at least upright. */
function legibleScale() {
  const enoughFor = (share, pixels) => {
    const scales = segments.map((segment) => pixels(segment) / (segment.end - segment.start));
    return scales.sort((a, b) => a - b)[Math.floor(share * (scales.length - 1))];
  };
  const across = enoughFor(0.85, ({ name, numeral }) => 10 + 8 * Math.max(name.length, Math.min(numeral.length, 6)));
  return clamp(Math.max(across, enoughFor(0.99, () => UPRIGHT_WIDTH + 2.5)), ...USUAL_SCALES);
}

class Roll {
  #scroller = byId("scroller");
  #theme = readTheme();
  #scale = legibleScale();
  #chosen = segments[0];
  #cursor = null;
  #frame = 0;

  /** `onPick` is called with the quarter that the user points at. */
  constructor(onPick) {
    if (this.fitsLegibly) this.#scale = 0;
    const [scroller, overview] = [this.#scroller, byId("overview")];
    scroller.addEventListener("scroll", () => this.#invalidate());
    byId("roll").addEventListener("click", (event) => onPick(this.#quarterAt(event.offsetX)));
    const zoomAtPointer = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event.offsetX);
    };
    scroller.addEventListener("wheel", zoomAtPointer, { passive: false });
    overview.addEventListener("pointerdown", (event) => {
      overview.setPointerCapture(event.pointerId);
      this.#centre(event);
    });
    overview.addEventListener("pointermove", (event) => event.buttons && this.#centre(event));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#refresh());
    addEventListener("resize", () => this.#refresh());
    new ResizeObserver(() => this.#refresh()).observe(scroller);
    this.#refresh();
  }

  /** Mark a segment, and scroll to it if it is out of view. */
  choose(segment) {
    this.#chosen = segment;
    const [left, right] = [this.#x(segment.start), this.#x(segment.end)];
    const isSeen = right > GUTTER + 2 && left < this.#scroller.clientWidth - 30;
    if (!isSeen && this.#cursor === null) this.#scrollTo(segment.start, 0.3);
    this.#invalidate();
  }

  /** Put the cursor at a quarter and keep it in view, or hide it for null. */
  moveCursor(quarter) {
    this.#cursor = quarter;
    byId("cursor").hidden = quarter === null;
    if (quarter === null) return;
    const x = this.#x(quarter);
    if (x < GUTTER - 1 || x > 0.92 * this.#scroller.clientWidth) this.#scrollTo(quarter, 0.08);
    byId("cursor").style.transform = `translateX(${this.#x(quarter)}px)`;
  }

  /** Multiply the scale, holding still the point at `x`: by default the chosen chord. */
  zoom(factor, x = clamp(this.#x(this.#chosen.start), GUTTER, this.#scroller.clientWidth)) {
    const held = this.#quarterAt(x);
    const least = this.#fittingScale;
    const most = Math.max(Math.min(LARGEST_SCALE, WIDEST_EXTENT / endQuarter), least);
    this.#scale = clamp(this.#scale * factor, least, most);
    byId("extent").style.width = `${Math.floor(GUTTER + endQuarter * this.#scale + END_MARGIN)}px`;
    this.#scroller.scrollLeft = held * this.#scale - (x - GUTTER) || 0;
    this.#invalidate();
  }

  /** Whether the chords keep their names when the whole piece is on one line. */
  get fitsLegibly() {
    return this.#fittingScale > 0.8 * legibleScale();
  }

  get #fittingScale() {
    return Math.max(this.#scroller.clientWidth - GUTTER - END_MARGIN, 1) / endQuarter;
  }

  #x(quarter) {
    return GUTTER + quarter * this.#scale - this.#scroller.scrollLeft;
  }

  #quarterAt(x) {
    return (x - GUTTER + this.#scroller.scrollLeft) / this.#scale;
  }

  /** Scroll so that `quarter` is at this share of the width. */
  #scrollTo(quarter, share) {
    this.#scroller.scrollLeft = quarter * this.#scale - share * this.#scroller.clientWidth;
  }

  #centre({ offsetX }) {
    this.#scrollTo((endQuarter * offsetX) / byId("overview").clientWidth, 0.5);
  }

  #refresh() {
    this.#theme = readTheme();
    byId("window").style.width = `${this.#scroller.clientWidth}px`;
    byId("roll").style.height = `${byId("window").clientHeight}px`; // a fraction would blur it
    drawOverview(prepare(byId("overview").firstChild), this.#theme);
    this.zoom(1, GUTTER);
  }

  #invalidate() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      const canvas = prepare(byId("roll"));
      const [start, end] = [this.#quarterAt(GUTTER), this.#quarterAt(canvas.width)];
      const origin = this.#x(0);
      const x = (quarter) => origin + quarter * this.#scale;
      drawRoll({ ...canvas, start, end, scale: this.#scale, x }, this.#theme, this.#chosen);
      const share = (quarters) => `${(100 * quarters) / endQuarter}%`;
      const inView = { left: share(start), width: share(Math.min(end, endQuarter) - start) };
      Object.assign(byId("in-view").style, inView);
    });
  }
}
