// What all painting shares. A `view` has the canvas's `pen`, `width` and `height`, the `start` and
// `end` in quarters, the `scale` in pixels a quarter, and `x(quarter)`.

const GUTTER = 44;

/** Read the style sheet's colours. Each harmonic function has a pale and a deep one. */
function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const value = (name) => style.getPropertyValue(`--${name}`).trim();
  const values = (names, read) => Object.fromEntries(names.map((name) => [name, read(name)]));
  const functions = ["tonic", "mediant", "subdominant", "dominant", "applied", "other"];
  const shades = (lightness) => values(functions, (name) => `hsl(${value(name)} ${lightness})`);
  return {
    ...values(["card", "ink", "faint", "line", "stripe", "accent", "doubt", "difference", "sans"], value),
    pale: shades(value("pale")),
    deep: shades(value("deep")),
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

/** Return the left edge and the width of a span, cut to a little more than the canvas. */
function edges(view, start, end) {
  const left = Math.max(view.x(start), 0);
  return [left, Math.min(view.x(end), view.width + 10) - left];
}
