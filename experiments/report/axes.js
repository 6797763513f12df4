// Fits a panel's axes to the lines that are shown. Positions are in the pixels of the panel as it was first drawn.
"use strict";

const MOST_ZOOM = 12; // positions are stored to a tenth of a pixel, so a larger zoom would show the rounding
const LEAST_DECADES = 0.61; // a logarithmic axis this long has at least two ticks
const MARGIN = 0.07; // the share of the data's range that is left empty at each end
const MOST_TICKS = 6;
const POINT = /([-\d.e+]+),([-\d.e+]+)/g;

// As in plots/scales.py.
const TRANSFORMS = {
  linear: (value) => value,
  log: Math.log10,
  symlog: (value) => Math.min(value, 1) / 3 + Math.log10(Math.max(value, 1)),
};

class Axis {
  // `scale` has `kind`, `low`, `high` and `whole`. The ends of the axis are at the pixels `start` and `end`.
  constructor(scale, start, end) {
    Object.assign(this, scale, { start, end, length: Math.abs(end - start) });
    this.transform = TRANSFORMS[scale.kind];
    this.pixelsPerUnit = (end - start) / (this.transform(scale.high) - this.transform(scale.low));
  }

  pixel(value) {
    return this.start + this.pixelsPerUnit * (this.transform(value) - this.transform(this.low));
  }

  // Returns the range of pixels that is to fill the axis. Only with `mayExtend` can it pass the present ends.
  rangeAround(pixels, mayExtend) {
    const first = Math.max(pixels.reduce((a, b) => Math.min(a, b)), mayExtend ? -Infinity : 0);
    const last = Math.min(pixels.reduce((a, b) => Math.max(a, b)), mayExtend ? Infinity : this.length);
    const leastUnits = this.kind !== "linear" ? LEAST_DECADES : this.whole ? 2 : 0;
    const leastSize = Math.max(this.length / MOST_ZOOM, leastUnits * Math.abs(this.pixelsPerUnit));
    const [lowest, highest] = [first < 0 ? -Infinity : 0, last > this.length ? Infinity : this.length];
    const size = Math.min(Math.max((last - first) * (1 + 2 * MARGIN), leastSize), highest - lowest);
    const from = Math.min(Math.max((first + last - size) / 2, lowest), highest - size);
    return [from, from + size];
  }

  // Returns the pixel and the text of each tick: the densest series of round numbers that is not too dense.
  ticks([from, to], most) {
    const isInside = (value) => this.pixel(value) >= from - 1e-6 && this.pixel(value) <= to + 1e-6;
    let values;
    if (this.kind === "linear") {
      const [low, high] = [from, to].map((at) => this.low + (at - this.start) / this.pixelsPerUnit).sort((a, b) => a - b);
      const rough = Math.max((high - low) / most, Number(this.whole));
      const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
      values = Array.from({ length: most + 2 }, (_, n) => (Math.floor(low / step) + n) * step).filter(isInside);
    } else {
      const [zero, firstPower] = this.kind === "symlog" ? [[0], 0] : [[], -12];
      const powers = Array.from({ length: 28 }, (_, n) => 10 ** (firstPower + n));
      const series = [[1, 2, 3, 5], [1, 2, 5], [1, 3], [1]].map((steps) =>
        [...zero, ...powers.flatMap((power) => steps.map((step) => step * power))].filter(isInside),
      );
      const stride = Math.ceil(series.at(-1).length / most);
      values = series.find((each) => each.length <= most) ?? series.at(-1).filter((_, n) => n % stride === 0);
    }
    return values.map((value) => [this.pixel(value), tickText(value, this.kind === "linear" ? 1e6 : 1e4)]);
  }
}

function tickText(value, largestPlain) {
  const size = Math.abs(value);
  if (value === 0 || (size >= 0.01 && size < largestPlain)) return String(+value.toPrecision(6)).replace("-", "−");
  const [mantissa, power] = value.toExponential(3).split("e").map(Number);
  const raised = [...String(power)].map((char) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(char)]).join("");
  return `${mantissa === 1 ? "" : `${mantissa}·`.replace("-", "−")}10${raised}`;
}

class Panel {
  constructor(svg) {
    const { width, height, x, y } = JSON.parse(svg.dataset.axes);
    this.svg = svg;
    this.height = height;
    this.width = width;
    this.axes = [x && new Axis(x, 0, width), y && new Axis(y, height, 0)]; // an axis of categories is null
    this.tickGroups = [svg.querySelector(".x-ticks"), svg.querySelector(".y-ticks")];
    this.firstTicks = this.tickGroups.map((group) => group.innerHTML);
    this.shapes = [...svg.querySelectorAll(".data :is(polyline, polygon, path), .miss polyline")].map((element) => {
      const attribute = element.tagName === "path" ? "d" : "points";
      const isMiss = element.closest(".miss") !== null; // it stays on the top edge
      return { element, attribute, isMiss, text: element.getAttribute(attribute), line: element.closest("[data-name]") };
    });
  }

  // With every line shown, the panel has its first axes. A line that leaves them is followed only when it is alone.
  fit() {
    const lines = this.shapes.filter((shape) => shape.line);
    const shown = lines.filter((shape) => !shape.line.classList.contains("off"));
    const isAlone = new Set(shown.map((shape) => shape.line.dataset.name)).size === 1;
    const ranges = this.axes.map((axis, index) => {
      const placed = shown.filter((shape) => index === 0 || !shape.isMiss);
      const pixels = placed.flatMap((shape) => [...shape.text.matchAll(POINT)].map((point) => +point[index + 1]));
      return axis && pixels.length && shown.length < lines.length ? axis.rangeAround(pixels, isAlone) : null;
    });
    const [moveX, moveY] = ranges.map((range, index) => (pixel) =>
      range ? (((pixel - range[0]) / (range[1] - range[0])) * this.axes[index].length).toFixed(1) : pixel,
    );
    for (const { element, attribute, isMiss, text } of this.shapes) {
      element.setAttribute(attribute, text.replace(POINT, (_, x, y) => `${moveX(x)},${isMiss ? y : moveY(y)}`));
    }
    const draw = [ // as in charts.html
      ([x, text]) => `<path class="grid" d="M${moveX(x)},0V${this.height}"/><text x="${moveX(x)}" y="${this.height + 14}">${text}</text>`,
      ([y, text]) => `<path class="grid" d="M0,${moveY(y)}H${this.width}"/><text x="-4" y="${moveY(y)}" dy="3.5">${text}</text>`,
    ];
    for (const [index, range] of ranges.entries()) {
      const ticks = range && this.axes[index].ticks(range, MOST_TICKS - 1 + index); // labels on x need more room
      this.tickGroups[index].innerHTML = ticks ? ticks.map(draw[index]).join("") : this.firstTicks[index];
    }
  }
}
