// The two plots. They report what the user does, and draw what they are told.

const COLOURS = { outside: "#cfd5dd", current: "#d95f02", pinned: "#1b9e77", mark: "#1c2530" };
const MOST_DRAWN = 3000; // More would be slow without a graphics card.
const MOST_AXES = 30;
const LONGEST_LABEL = 60;
const CONFIG = { responsive: true, displayModeBar: false, showTips: false, doubleClick: "autosize" };

// plotly reads a few HTML tags in its labels.
function plain(text, longest = LONGEST_LABEL) {
  const short = text.length > longest ? `${text.slice(0, longest - 1)}\u2026` : text;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

// Evenly, with the first and the last.
function thinned(items, most = MOST_DRAWN) {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}

class Scatter {
  constructor(element, front, { pick, narrow }) {
    Object.assign(this, { element, front, pick, narrow, axes: [0, 1], revision: 0 });
  }

  // Forgets the zoom.
  reset() {
    this.revision++;
  }

  async draw({ inside, outside, current, pinned }) {
    const [across, up] = this.axes.map((i) => this.front.objectives[i]);
    const size = Math.min(Math.max(90 / Math.sqrt(this.front.size), 3), 9);
    const trace = (points, marker, hoverinfo) => ({
      mode: "markers",
      x: Float64Array.from(points, (point) => across.values[point]),
      y: Float64Array.from(points, (point) => (up ? up.values[point] : 0)),
      marker,
      hoverinfo,
    });
    const ring = (point, color) =>
      trace(point === null ? [] : [point], { color, size: 14, line: { color: "#fff", width: 2 } }, "skip");
    const axis = (objective) => ({
      title: { text: objective ? plain(objective.label) : "" },
      visible: Boolean(objective),
      zeroline: false,
      automargin: true,
      exponentformat: "e",
      minexponent: 6,
    });
    const isNew = this.shown === undefined;
    const selected = new Set(inside);
    const marked = this.front.data.representatives.filter((point) => selected.has(point));
    this.shown = [...new Set([...thinned(inside), ...marked])];
    const traces = [
      trace(thinned(outside, MOST_DRAWN / 3), { color: COLOURS.outside, size }, "skip"),
      trace(this.shown, { color: this.shown.map((point) => this.front.scenario(point).colour), size }, "x+y"),
      ring(pinned, COLOURS.pinned),
      ring(current, COLOURS.current),
      trace(marked, { symbol: "diamond-open", color: COLOURS.mark, size: 16, line: { width: 1.5 } }, "skip"),
    ];
    const layout = {
      xaxis: axis(across),
      yaxis: axis(up),
      margin: { l: 60, r: 15, t: 10, b: 45 },
      showlegend: false,
      hovermode: "closest",
      uirevision: `${this.revision} ${this.axes}`,
    };
    await Plotly.react(this.element, traces, layout, CONFIG);
    if (isNew) this.listen();
  }

  listen() {
    this.element.on("plotly_click", ({ points }) => this.pick(this.shown[points[0].pointIndex]));
    this.element.on("plotly_relayout", (change) => {
      const ranges = new Map();
      ["xaxis", "yaxis"].forEach((name, i) => {
        if (this.axes[i] >= this.front.objectives.length) return;
        if (change[`${name}.autorange`]) ranges.set(this.axes[i], [-Infinity, Infinity]);
        const ends = [0, 1].map((end) => change[`${name}.range[${end}]`]);
        if (!ends.includes(undefined)) ranges.set(this.axes[i], ends);
      });
      if (ranges.size) this.narrow(ranges);
    });
  }
}

class Parallel {
  constructor(element, front, { narrow }) {
    Object.assign(this, { element, front, narrow, objectives: front.objectives.slice(0, MOST_AXES) });
  }

  async draw(ranges) {
    const isNew = this.drawn === undefined;
    if (this.drawn === String(ranges)) return;
    this.drawn = String(ranges);
    const longest = Math.max(Math.floor(90 / this.objectives.length), 6);
    const dimensions = this.objectives.map(({ name, values, least, most }, i) => {
      const [from, to] = ranges[i];
      const extent = most - least || 1;
      const ends = [Math.max(from, least - extent / 50), Math.min(to, most + extent / 50)];
      const isLimited = Number.isFinite(from) || Number.isFinite(to);
      return {
        label: plain(name, longest),
        values: thinned(values),
        range: least < most ? [least, most] : undefined,
        multiselect: false,
        constraintrange: isLimited ? ends : undefined,
      };
    });
    const { scenarios } = this.front.data;
    const last = scenarios.length - 1;
    const line = last
      ? { color: Array.from(thinned(this.front.owners)), cmin: 0, cmax: last, colorscale: scenarios.map(({ colour }, i) => [i / last, colour]) }
      : { color: dimensions[0].values, colorscale: "Viridis" };
    const layout = { margin: { l: 60, r: 60, t: 50, b: 25 } };
    await Plotly.react(this.element, [{ type: "parcoords", dimensions, line }], layout, CONFIG);
    if (isNew) this.listen();
  }

  listen() {
    this.element.on("plotly_restyle", ([change]) => {
      for (const [key, value] of Object.entries(change)) {
        const index = /^dimensions\[(\d+)\]\.constraintrange$/.exec(key)?.[1];
        if (index === undefined) continue;
        const ends = [value].flat(3).filter(Number.isFinite);
        this.narrow(new Map([[Number(index), ends.length ? ends : [-Infinity, Infinity]]]));
      }
    });
  }
}
