// The page's state and controls. Users' text only ever goes into text nodes.

const MOST_LISTED = 200;

const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");

// With the digits that tell it from others that spread so widely. Whole numbers stay whole.
function readable(value, extent = 0) {
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return String(value);
  const lead = extent > 0 ? Math.floor(Math.log10(Math.abs(value) / extent)) : 2;
  const digits = Math.max(5, 5 + lead, Math.floor(Math.log10(Math.abs(value))) + 1);
  return String(Number(value.toPrecision(Math.min(digits, 15))));
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Without the digits that neither number has.
function difference(a, b) {
  const digits = 14 - Math.floor(Math.log10(Math.max(Math.abs(a), Math.abs(b))));
  return digits > 100 ? a - b : Number((a - b).toFixed(Math.max(digits, 0)));
}

function tableRow(tag, first, cells) {
  return make("tr", {}, make("th", {}, first), ...cells.map((cell) => make(tag, {}, cell)));
}

function colourKey({ colour }) {
  return make("span", { className: "key", style: `background: ${colour}` });
}

function percent(share) {
  if (share < 0.005) return "<1%";
  return share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

class Page {
  constructor(front) {
    this.front = front;
    this.ranges = front.objectives.map(() => [-Infinity, Infinity]);
    this.current = front.data.best[0];
    this.pinned = null;
    const handlers = { pick: (point) => this.pick(point), narrow: (ranges) => this.narrow(ranges) };
    this.scatter = new Scatter(byId("scatter"), front, handlers);
    if (front.objectives.length > 2) {
      this.parallel = new Parallel(byId("parallel"), front, handlers);
      this.addAxisMenus();
    }
    this.inputs = front.objectives.map((objective, i) => this.addRangeRow(objective, i));
    byId("variables").hidden = byId("download").hidden = front.data.numVariables === 0;
    byId("find").oninput = () => this.showUsage();
    byId("previous").onclick = () => this.pick(this.inside.findLast((point) => point < this.current));
    byId("next").onclick = () => this.pick(this.inside.find((point) => point > this.current));
    byId("download").onclick = () => this.download();
    byId("compare").onclick = () => {
      this.pinned = this.pinned === null ? this.current : null;
      this.pick(this.current);
    };
    byId("reset").onclick = () => {
      this.scatter.reset();
      this.narrow(new Map(this.ranges.map((_, i) => [i, [-Infinity, Infinity]])));
    };
  }

  addAxisMenus() {
    byId("parallel").hidden = byId("axes").hidden = false;
    ["across", "up"].forEach((id, axis) => {
      const menu = byId(id);
      menu.append(...this.front.objectives.map(({ name }) => make("option", {}, name)));
      menu.selectedIndex = axis;
      menu.onchange = () => {
        this.scatter.axes[axis] = menu.selectedIndex;
        this.scatter.draw(this);
      };
    });
  }

  addRangeRow({ label, name, least, most }, i) {
    const inputs = [least, most].map((end, side) =>
      make("input", { type: "number", step: "any", placeholder: readable(end, most - least), ariaLabel: `${name} ${side ? "to" : "from"}` }),
    );
    inputs.forEach((input, side) => {
      input.onchange = () => {
        const open = side ? Infinity : -Infinity;
        this.ranges[i][side] = input.value === "" ? open : input.valueAsNumber;
        this.select();
      };
    });
    const cells = inputs.map((input) => make("td", {}, input));
    byId("ranges").append(make("tr", {}, make("th", {}, label), ...cells));
    return inputs;
  }

  // Takes ranges from a plot, to the digits that a pixel can tell.
  narrow(ranges) {
    for (const [i, ends] of ranges) {
      const digits = Math.min(Math.max(3 - Math.floor(Math.log10(ends[1] - ends[0])), 0), 100);
      this.ranges[i] = ends.map((end) => (Number.isFinite(end) ? Number(end.toFixed(digits)) : end));
      this.ranges[i].forEach((end, side) => {
        this.inputs[i][side].value = Number.isFinite(end) ? end : "";
      });
    }
    return this.select();
  }

  async select() {
    [this.inside, this.outside] = this.front.split(this.ranges);
    this.usage = this.front.usage(this.inside);
    byId("count").textContent = `${counted(this.inside.length)} of ${counted(this.front.size)} points selected`;
    byId("thinned").hidden = this.front.size <= MOST_DRAWN;
    byId("thinned").textContent =
      `The plots draw a sample of ${counted(MOST_DRAWN)} points. The scatter takes it from the ` +
      "selection, so narrower ranges show them all.";
    this.showUsage();
    await Promise.all([this.pick(this.current), this.parallel?.draw(this.ranges)]);
  }

  async pick(point) {
    if (point === undefined) return;
    this.current = point;
    const isPinned = this.pinned !== null;
    const isPair = isPinned && this.pinned !== point;
    byId("compare").textContent = isPinned ? "Stop comparing" : "Compare with another";
    byId("compare").ariaPressed = isPinned;
    byId("prompt").hidden = !isPinned || isPair;
    byId("download").textContent = `Download ${this.title(point)} as CSV`;
    this.showValues(isPair ? [this.pinned, point] : [point]);
    this.showChosen(isPair);
    this.showRepresentatives();
    await this.scatter.draw(this);
  }

  title(point) {
    const own = `point ${this.front.rows[point]}`;
    return this.front.data.scenarios.length > 1 ? `${this.front.scenario(point).label}, ${own}` : own;
  }

  // All its digits show when the pointer rests on it.
  number({ values, least, most }, point) {
    return make("span", { title: values[point] }, readable(values[point], most - least));
  }

  showRepresentatives() {
    const { objectives, data } = this.front;
    const rows = data.representatives.map((point) => {
      const key = data.scenarios.length > 1 ? [colourKey(this.front.scenario(point))] : [];
      const button = make("button", { onclick: () => this.pick(point) }, ...key, this.title(point));
      const row = tableRow("td", button, objectives.map((objective) => this.number(objective, point)));
      return Object.assign(row, { ariaCurrent: point === this.current });
    });
    const heading = tableRow("th", "", objectives.map(({ name }) => name));
    byId("representatives").replaceChildren(make("thead", {}, heading), make("tbody", {}, ...rows));
  }

  showValues(points) {
    const titles = points.map((point) => {
      const colour = point === this.current ? COLOURS.current : COLOURS.pinned;
      const note = this.front.data.best.includes(point) ? " (balanced)" : "";
      return make("span", { style: `color: ${colour}` }, this.title(point) + note);
    });
    const rows = this.front.objectives.map((objective) => {
      const { name, values, least, most } = objective;
      const cells = points.map((point) => this.number(objective, point));
      if (points.length === 2) {
        const change = difference(values[points[1]], values[points[0]]);
        cells.push(`${change > 0 ? "+" : ""}${readable(change, most - least)}`);
      }
      return tableRow("td", name, cells);
    });
    const heading = tableRow("th", "", points.length === 2 ? [...titles, "change"] : titles);
    byId("values").replaceChildren(make("thead", {}, heading), make("tbody", {}, ...rows));
  }

  showChosen(isPair) {
    const { front, current, pinned } = this;
    if (front.data.numVariables === 0) return;
    const titles = isPair ? [`Only in ${this.title(pinned)}`, `Only in ${this.title(current)}`, "In both"] : ["Chosen"];
    const groups = front.grouped(titles.length, (variable) =>
      isPair ? front.bit(pinned, variable) + 2 * front.bit(current, variable) - 1 : front.bit(current, variable) - 1,
    );
    const solutions = (isPair ? [pinned, current] : [current]).map((point) => front.solution(point));
    const amounts = (variable) => {
      const texts = solutions.filter((solution) => solution[variable]).map((solution) => readable(solution[variable]));
      return [...new Set(texts)].join(" \u2192 ");
    };
    const notes = (group) => (front.amounts ? group.slice(0, MOST_LISTED).map(amounts) : []);
    byId("chosen").replaceChildren(...titles.map((title, i) => this.list(title, groups[i], notes(groups[i]))));
  }

  showUsage() {
    const sought = byId("find").value.toLowerCase();
    const matches = (variable) => this.front.names[variable].toLowerCase().includes(sought);
    const [always, sometimes, never] = this.usage.map((group) => (sought ? group.filter(matches) : group));
    const shares = this.front.shares(this.inside, sometimes.slice(0, MOST_LISTED));
    byId("usage").replaceChildren(
      this.list("Always chosen", always),
      this.list("Sometimes", sometimes, Array.from(shares, percent)),
      this.list("Never", never),
    );
  }

  list(title, variables, notes = []) {
    const items = variables
      .slice(0, MOST_LISTED)
      .map((variable, i) => make("li", {}, make("small", {}, notes[i] ?? ""), make("span", {}, this.front.names[variable])));
    const rest = variables.length - items.length;
    const more = rest ? [make("p", { className: "hint" }, `and ${counted(rest)} more`)] : [];
    return make("div", {}, make("h3", {}, `${title} (${counted(variables.length)})`), make("ul", {}, ...items), ...more);
  }

  download() {
    const href = URL.createObjectURL(new Blob([this.front.csv(this.current)], { type: "text/csv" }));
    make("a", { href, download: `solution-${this.front.rows[this.current]}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

async function start() {
  const data = JSON.parse(byId("data").textContent);
  const front = new Front(data, await namesOf(data));
  const labelled = (scenario) => (data.scenarios.length > 1 ? [colourKey(scenario), make("b", {}, scenario.label), ": "] : []);
  byId("summary").append(...data.scenarios.map((scenario) => make("p", {}, ...labelled(scenario), scenario.summary)));
  if (front.size < data.total) {
    byId("sample").hidden = false;
    byId("sample").textContent =
      `This page shows a sample of ${counted(front.size)} of the ${counted(data.total)} points, ` +
      "to stay small. All counts below are of that sample.";
  }
  if (front.size > 0) {
    document.querySelector("main").hidden = false;
    await new Page(front).select();
  }
  document.body.dataset.ready = "true";
}

start();
