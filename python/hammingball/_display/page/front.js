// The page's data. A point is an index into what the page holds, which may be a sample.

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function namesOf({ variables, numVariables }) {
  if (variables === null) return Array.from({ length: numVariables }, (_, i) => `x${i}`);
  if (Array.isArray(variables)) return variables;
  const packed = new Blob([bytesOf(variables)]).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).json();
}

// Keeps a spreadsheet from running a name as a formula.
function csvCell(name) {
  const text = /^(\s*[=+\-@]|[\t\r\n])/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

class Front {
  constructor(data, names) {
    this.data = data;
    this.names = names;
    this.rows = new Uint32Array(bytesOf(data.rows).buffer);
    this.size = this.rows.length;
    this.owners = new Uint32Array(bytesOf(data.owners).buffer);
    this.words = new Uint32Array(bytesOf(data.bits).buffer);
    this.stride = Math.ceil(data.numVariables / 32);
    this.amounts = data.amounts === null ? null : new Float64Array(bytesOf(data.amounts).buffer);
    this.firstAmounts = [0];
    for (let point = 0, count = 0; this.amounts && point < this.size; point++) {
      for (let word of this.words.subarray(point * this.stride, (point + 1) * this.stride)) {
        for (; word; word &= word - 1) count++;
      }
      this.firstAmounts.push(count);
    }
    const values = new Float64Array(bytesOf(data.values).buffer);
    this.objectives = data.objectives.map((name, i) => {
      const own = values.subarray(i * this.size, (i + 1) * this.size);
      return {
        label: `${name} (${data.maximise[i] ? "maximised" : "minimised"})`,
        name,
        values: own,
        least: own.reduce((a, b) => Math.min(a, b), Infinity),
        most: own.reduce((a, b) => Math.max(a, b), -Infinity),
      };
    });
  }

  scenario(point) {
    return this.data.scenarios[this.owners[point]];
  }

  bit(point, variable) {
    return (this.words[point * this.stride + (variable >>> 5)] >>> variable) & 1;
  }

  // The value of each variable, with 0 for a spin of -1.
  solution(point) {
    let next = this.firstAmounts[point];
    return this.names.map((_, v) => this.bit(point, v) && (this.amounts ? this.amounts[next++] : 1));
  }

  // The points within a [from, to] per objective, and the others.
  split(ranges) {
    const [inside, outside] = [[], []];
    for (let point = 0; point < this.size; point++) {
      const fits = this.objectives.every(
        ({ values }, i) => ranges[i][0] <= values[point] && values[point] <= ranges[i][1],
      );
      (fits ? inside : outside).push(point);
    }
    return [inside, outside];
  }

  // Sorts the variables into groups, by the number that groupOf gives each; -1 leaves one out.
  grouped(count, groupOf) {
    const groups = Array.from({ length: count }, () => []);
    for (let variable = 0; variable < this.data.numVariables; variable++) {
      groups[groupOf(variable)]?.push(variable);
    }
    return groups;
  }

  // The variables that are 1 in all of the points, in some, and in none.
  usage(points) {
    const all = new Uint32Array(this.stride).fill(0xffffffff);
    const any = new Uint32Array(this.stride);
    for (const point of points) {
      for (let i = 0; i < this.stride; i++) {
        const word = this.words[point * this.stride + i];
        all[i] &= word;
        any[i] |= word;
      }
    }
    const has = (words, variable) => (words[variable >>> 5] >>> variable) & 1;
    return this.grouped(3, (v) => (points.length ? 2 - has(all, v) - has(any, v) : -1));
  }

  // For each of the variables, the share of the points in which it is 1.
  shares(points, variables) {
    const counts = new Float64Array(variables.length);
    for (const point of points) {
      for (let i = 0; i < variables.length; i++) counts[i] += this.bit(point, variables[i]);
    }
    return counts.map((count) => count / points.length);
  }

  csv(point) {
    const spins = new Set(this.data.mixedSpins);
    const solution = this.solution(point);
    const value = (v) => solution[v] || (this.data.spin || spins.has(v) ? -1 : 0);
    const lines = this.names.map((name, v) => `${csvCell(name)},${value(v)}\r\n`);
    const text = `variable,value\r\n${lines.join("")}`;
    return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
  }
}
