/**
 * delib's widgets in the browser. No algorithm is in here: this draws the runs that stage.py has written.
 *
 * Read `mount` first. It builds the controls, asks a source for the take that goes with them, and shows it.
 * In JupyterLab the source is the kernel; in a page it is the takes that were recorded beforehand.
 * Text from the data only ever reaches the page through `textContent`, attributes and the canvas.
 *
 * @typedef {{kind: "slider" | "choice" | "switch", label: string, span: number[], options: string[], plays: boolean,
 *   isEntrant?: boolean}} Control
 * @typedef {number[]} View a cube in the problem's box, which runs from 0 to 1: its side, then its lowest corner
 * @typedef {(number | null)[]} Curve
 * @typedef {{label: string, color: string, generations: number[], nfev: number[], score: Curve,
 *   curves: Record<string, Curve>, views: View[], grounds: string[], frames: Stored[]}} Lane
 * @typedef {[view: number, placed: string, moved: string, won: number, made: number, size: number]} Stored a frame
 * @typedef {{title: string, dim: number, box: number[][], optimum: number[] | null, measure: string,
 *   lanes: Lane[], ground?: Record<string, string>}} Runs
 * @typedef {{png: string, alt: string} | {node: HTMLElement}} Picture
 * @typedef {(Runs | Picture) & {at: number[]}} Take what a widget shows while its controls are at `at`
 * @typedef {{title: string, caption: string, controls: Control[], scenes: {label: string, at: number[]}[],
 *   takes: Take[], ground: Record<string, string>, autoplay?: boolean, startsAtOnce?: boolean}} Spec
 * @typedef {(at: number[], isAgreed: boolean) => Promise<Take>} Source it may fail with a `cause`: words for a button that agrees
 * @typedef {{from: number[], to: number[], won: boolean, member: number}} Move
 * @typedef {{view: number, best: number[], members: number[][], moves: Move[]}} Frame
 * @typedef {CanvasRenderingContext2D} Pen
 */

const INK = "#222";
const WINNER = "#007a5a";
const LOSER = "#c24f00";
const DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3]];
const ZERO = 1e-8; // smaller errors are drawn here
const isCalm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

// ---------------------------------------------------------------------------------------------- small tools

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(label: string, action: () => void, attributes?: Record<string, string>) => HTMLButtonElement} */
function button(label, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

/** @type {(node: Node, text: string) => void} */
function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @type {(x: number, low: number, high: number) => number} */
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
/** @type {(a: number[], b: number[], t: number) => number[]} */
const mix = (a, b, t) => a.map((x, j) => x + (b[j] - x) * t);
/** @type {(a: number[], b: number[]) => boolean} */
const same = (a, b) => a.every((x, j) => x === b[j]);
/** @type {(t: number) => number} */
const ease = (t) => (t <= 0 ? 0 : t >= 1 ? 1 : t * t * (3 - 2 * t));

/** @type {(x: number | null, digits?: number) => string} */
function format(x, digits = 3) {
  if (x === null) return "none";
  const size = Math.abs(x);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  const rounded = Number(x.toPrecision(Math.max(digits, isPlain && size >= 1 ? Math.ceil(Math.log10(size + 1)) : 1)));
  const text = isPlain ? rounded.toLocaleString("en-US", { maximumFractionDigits: 12 }) : rounded.toExponential();
  return text.replace("e+", "e").replaceAll("-", "−");
}

/** A pen for a canvas, which is made as sharp as the screen. Its units are CSS pixels, enlarged on a full screen.
 * @type {(canvas: HTMLCanvasElement) => [Pen, number, number]} */
function penFor(canvas) {
  const zoom = canvas.closest(":fullscreen") ? Math.max(innerWidth / 1000, 1) : 1; // to be read from the back row
  const [width, height, scale] = [canvas.clientWidth / zoom, canvas.clientHeight / zoom, Math.min(devicePixelRatio, 2) * zoom];
  if (canvas.width !== Math.round(width * scale)) canvas.width = Math.round(width * scale);
  if (canvas.height !== Math.round(height * scale)) canvas.height = Math.round(height * scale);
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.font = "11.5px system-ui, sans-serif";
  pen.lineJoin = "round";
  return [pen, width, height];
}

/** @type {(pen: Pen, paths: number[][][], color: string, width: number, dashes?: number[]) => void} */
function stroke(pen, paths, color, width, dashes = []) {
  pen.beginPath();
  for (const path of paths) path.forEach(([x, y], k) => (k ? pen.lineTo(x, y) : pen.moveTo(x, y)));
  Object.assign(pen, { strokeStyle: color, lineWidth: width }).setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

/** @type {(pen: Pen, points: number[][], radius: number, fill: string, edge: string, width?: number) => void} */
function dots(pen, points, radius, fill, edge, width = 1) {
  pen.beginPath();
  for (const [x, y] of points) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width }).fill();
  pen.stroke();
}

/** @type {(pen: Pen, point: number[], radius: number) => void} */
function star(pen, [x, y], radius) {
  const corners = Array.from({ length: 11 }, (_, k) => {
    const reach = k % 2 ? 0.45 * radius : radius;
    return [x + reach * Math.sin((k * Math.PI) / 5), y - reach * Math.cos((k * Math.PI) / 5)];
  });
  stroke(pen, [corners], INK, 2.2);
  pen.fillStyle = "#ffd94a";
  pen.fill();
}

/** @type {(pen: Pen, text: string, x: number, y: number, align?: CanvasTextAlign, color?: string) => void} */
function label(pen, text, x, y, align = "left", color = "#444") {
  const { width } = pen.measureText(text);
  pen.fillStyle = "#fffc";
  pen.fillRect(x - (align === "left" ? 0 : align === "right" ? width : width / 2) - 2, y - 10.5, width + 4, 14);
  Object.assign(pen, { textAlign: align, fillStyle: color }).fillText(text, x, y);
}

// ---------------------------------------------------------------------------------------------- reading a run

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const WON = 1024; // added to the number of a trial's member

/** @type {(text: string, digits: number) => number[]} */
function numbers(text, digits) {
  return Array.from({ length: text.length / digits }, (_, k) =>
    [...text.slice(k * digits, (k + 1) * digits)].reduce((sum, digit) => 64 * sum + DIGITS.indexOf(digit), 0),
  );
}

/** @type {(runs: Runs, lane: Lane, k: number) => Frame} */
function frameOf(runs, lane, k) {
  const [view, placed, moved] = lane.frames[k];
  const [side, ...corner] = lane.views[view];
  /** @type {(text: string) => number[][]} */
  const points = (text) => {
    const flat = runs.dim === 2 ? numbers(text, 2).map((n) => n / 1365 - 1) : numbers(text, 1).map((n) => n / 63);
    return Array.from({ length: flat.length / corner.length }, (_, i) =>
      corner.map((low, j) => low + side * flat[i * corner.length + j]),
    );
  };
  const [best, ...members] = points(placed);
  const others = points(moved.slice(moved.length / 3));
  const moves = numbers(moved.slice(0, moved.length / 3), 2).map((code, i) => {
    const [won, member, other] = [code >= WON, code % WON, others[i]];
    const own = members[member] ?? other; // a point with no known parent appears where it is
    return { won, member, from: won ? other : own, to: won ? own : other };
  });
  return { view, best, members, moves };
}

/** What became of a generation's new points. Probes are no trials, and a swarm that always moves on wins nothing.
 * @type {(frame: Stored) => string} */
function fates([, , , won, made, size]) {
  if (!made) return "";
  if (won === made && made === size) return `; all ${won} members replaced`;
  return `; ${won} of ${format(made)} ${made > size ? "new points kept" : "trials won"}`;
}

/** The place of `x` among rising `marks`, with a fraction between two of them.
 * @type {(marks: number[], x: number) => number} */
function placeAmong(marks, x) {
  const k = marks.findIndex((mark) => mark >= x);
  if (k < 0) return marks.length - 1;
  return k === 0 ? 0 : k - (marks[k] - x) / (marks[k] - marks[k - 1]);
}

/** A grid of heights as a contour map: interpolated by Catmull and Rom's cubic, and cut into twelve shades.
 * @type {(text: string) => HTMLCanvasElement} */
function contours(text) {
  const [heights, n] = [numbers(text, 1), Math.round(Math.sqrt(text.length))];
  const size = n > 40 ? 600 : 400;
  /** Stretches each row and turns the grid over, so twice makes the whole picture.
   * @type {(grid: ArrayLike<number>, rows: number) => Float32Array} */
  const stretch = (grid, rows) => {
    const out = new Float32Array(size * rows);
    for (let x = 0; x < size; x++) {
      const at = ((x + 0.5) / size) * (n - 1);
      const [k, t] = [Math.floor(at), at % 1];
      const [a, d] = [Math.max(k - 1, 0), Math.min(k + 2, n - 1)];
      const [wa, wb] = [((2 - t) * t - 1) * t, (3 * t - 5) * t * t + 2];
      const [wc, wd] = [((4 - 3 * t) * t + 1) * t, (t - 1) * t * t];
      for (let y = 0, row = 0; y < rows; y++, row += n) {
        out[x * rows + y] = (wa * grid[row + a] + wb * grid[row + k] + wc * grid[row + k + 1] + wd * grid[row + d]) / 2;
      }
    }
    return out;
  };
  const [fine, image] = [stretch(stretch(heights, n), size), new ImageData(size, size)];
  for (let y = 0, p = 0; y < size; y++) {
    for (let x = 0; x < size; x++, p += 4) {
      const shade = clamp(Math.floor(fine[(size - 1 - y) * size + x] * (12 / 64)), 0, 11);
      image.data[p] = 255 - 9.2 * shade;
      image.data[p + 1] = 255 - 7.8 * shade;
      image.data[p + 2] = 252 - 5.8 * shade;
      image.data[p + 3] = 255;
    }
  }
  const canvas = element("canvas", { width: size, height: size });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

// ---------------------------------------------------------------------------------------------- drawing a run

/** One algorithm's population, with a line of facts above it. */
class Population {
  /** @param {Runs} runs @param {Lane} lane @param {(key: string) => HTMLCanvasElement} ground @param {number} rank */
  constructor(runs, lane, ground, rank) {
    this.runs = runs;
    this.lane = lane;
    this.ground = ground;
    /** @type {Frame[]} */
    this.frames = [];
    this.facts = element("span");
    this.canvas = element("canvas", { role: "img", "aria-label": `The population of ${lane.label} on ${runs.title}` });
    const sample = element("span");
    sample.innerHTML = '<svg width="26" height="8" aria-hidden="true"><path d="M0 4H22" stroke-width="2.5"/></svg>';
    Object.assign(sample.style, { stroke: lane.color, strokeDasharray: DASHES[rank].join(" ") });
    sample.hidden = runs.lanes.length === 1;
    const name = element("b", {}, lane.label);
    this.heading = element("p", {}, sample, name, " ", this.facts);
    this.node = element("div", { class: "delib-lane" }, this.heading, this.canvas);
  }

  /** @param {number} k */
  frame(k) {
    return (this.frames[k] ??= frameOf(this.runs, this.lane, k));
  }

  /** @param {number} time a frame's number, with a fraction on the way to it @param {boolean} follows */
  draw(time, follows) {
    const { lane, runs } = this;
    const k = Math.ceil(time - 1e-9) + 0;
    const [frame, before, phase] = [this.frame(k), this.frame(Math.max(k - 1, 0)), 1 - (k - time)];
    const views = follows ? [before.view, frame.view] : [0, 0];
    const camera = mix(lane.views[views[0]], lane.views[views[1]], ease(phase));
    const [pen, width] = penFor(this.canvas);
    if (runs.dim === 2) this.drawMap(pen, width, camera, views, frame, phase < 0.7 ? before.best : frame.best, phase);
    else this.drawAxes(pen, width, camera, frame, before, phase);
    if (camera[0] < 0.9) label(pen, `magnified ${format(1 / camera[0], 2)} times`, 6, 15, "left", INK);
    const best = `best ${runs.measure} ${format(lane.score[k], runs.measure === "error" ? 3 : 6)}`;
    write(this.facts, `generation ${lane.generations[k]}, ${format(lane.nfev[k])} evaluations; ${best}${fates(lane.frames[k])}`);
    // Words that need another line get it for good, so that the picture does not jump up and down.
    const { scrollHeight, clientHeight } = this.heading;
    if (scrollHeight > clientHeight + 1) this.node.parentElement?.style.setProperty("--facts", `${scrollHeight}px`);
  }

  /**
   * Trials fly out for the first half of a generation. Then the winners' parents go, and the losers fade.
   * @param {Pen} pen @param {number} width @param {View} camera @param {number[]} views
   * @param {Frame} frame @param {number[]} best @param {number} phase
   */
  drawMap(pen, width, [side, left, bottom], views, frame, best, phase) {
    const { lane, runs } = this;
    /** @type {(point: number[]) => number[]} */
    const place = ([x, y]) => [((x - left) / side) * width, (1 - (y - bottom) / side) * width];
    for (const v of [...new Set(views)].sort((a, b) => lane.views[b][0] - lane.views[a][0])) {
      const [size, x, y] = lane.views[v];
      const [px, py] = place([x, y + size]);
      const [ground, extent] = [this.ground(lane.grounds[v]), (size / side) * width];
      if (extent < 30 * width) pen.drawImage(ground, px, py, extent, extent);
    }
    const radius = clamp(width / 95, 2.6, 4.6) * (frame.members.length > 60 ? 0.8 : 1);
    const [flight, verdict] = [ease(phase / 0.55), ease((phase - 0.55) / 0.3)];
    const paths = frame.moves.map((move) => [place(move.from), place(mix(move.from, move.to, flight))]);
    const [winners, losers] = [true, false].map((won) => paths.filter((_, i) => frame.moves[i].won === won));
    if (runs.optimum) star(pen, place(runs.optimum), 2.2 * radius + 2);
    pen.globalAlpha = 0.8 - 0.35 * verdict;
    stroke(pen, losers, verdict ? LOSER : "#555", 0.8, [3, 3]);
    pen.globalAlpha = 0.9;
    stroke(pen, winners, verdict ? WINNER : "#555", verdict ? 1.8 : 0.8, verdict ? [] : [3, 3]);
    if (verdict) {
      const r = 0.8 * radius;
      const crosses = losers.flatMap(([, [x, y]]) => [-r, r].map((d) => [[x - r, y - d], [x + r, y + d]]));
      stroke(pen, crosses, LOSER, 1.4);
    } else dots(pen, paths.map((path) => path[1]), 0.8 * radius, "#fff", "#555");
    const replaced = new Set(frame.moves.filter((move) => move.won).map((move) => move.member));
    pen.globalAlpha = 1 - verdict;
    dots(pen, winners.map((path) => path[0]), radius, lane.color, "#fff");
    pen.globalAlpha = 1;
    dots(pen, frame.members.filter((_, i) => verdict || !replaced.has(i)).map(place), radius, lane.color, "#fff");
    dots(pen, [place(best)], radius + 4.5, "#0000", INK, 2);
    const digits = clamp(Math.ceil(3 - Math.log10(side)), 3, 10);
    const ranges = [left, bottom].map((low, j) =>
      [low, low + side].map((unit) => format(runs.box[j][0] + unit * runs.box[j][1], width < 300 ? 3 : digits)).join(" to "),
    );
    label(pen, `x₂: ${ranges[1]}`, 6, width - 20);
    label(pen, `x₁: ${ranges[0]}`, 6, width - 6);
    if (side < 0.9) {
      const size = Math.round(width / 5); // the whole box, with a mark where the view is
      const [x0, mark] = [width - size - 4, Math.max(side * size, 5)];
      pen.drawImage(this.ground(lane.grounds[0]), x0, 4, size, size);
      Object.assign(pen, { strokeStyle: INK, lineWidth: 1 }).strokeRect(x0, 4, size, size);
      Object.assign(pen, { strokeStyle: LOSER, lineWidth: 2 });
      pen.strokeRect(x0 + (left + side / 2) * size - mark / 2, 4 + (1 - bottom - side / 2) * size - mark / 2, mark, mark);
    }
  }

  /**
   * Parallel coordinates: an upright axis for each variable, and a line across them for each member.
   * @param {Pen} pen @param {number} width @param {View} camera
   * @param {Frame} frame @param {Frame} before @param {number} phase
   */
  drawAxes(pen, width, [side, ...corner], frame, before, phase) {
    const [n, top, bottom] = [corner.length, 24, width - 22];
    /** @type {(point: number[]) => number[][]} */
    const line = (point) => point.map((x, j) => [((j + 0.5) / n) * width, bottom - ((x - corner[j]) / side) * (bottom - top)]);
    /** @type {(point: number[]) => number[][]} */
    const wide = (point) => (n > 1 ? line(point) : [-30, 30].map((dx) => [width / 2 + dx, line(point)[0][1]]));
    const axes = line(corner).map(([x]) => [[x, top], [x, bottom]]);
    stroke(pen, axes, "#b8c0c8", 1);
    axes.forEach(([[x]], j) => label(pen, width < 260 ? `${j + 1}` : `x${j + 1}`, x, width - 6, "center"));
    if (this.runs.dim > n) label(pen, `${n} of ${this.runs.dim} variables`, width - 6, side < 0.9 && width < 300 ? 29 : 15, "right");
    pen.globalAlpha = 0.5;
    frame.members.forEach((x, i) => stroke(pen, [wide(mix(before.members[i] ?? x, x, ease(phase)))], this.lane.color, 1));
    pen.globalAlpha = 1;
    const best = wide(mix(before.best, frame.best, ease(phase)));
    stroke(pen, [best], "#fff", 5);
    stroke(pen, [best], INK, 2.4);
    for (const [x, y] of this.runs.optimum ? line(this.runs.optimum) : []) {
      if (y >= top - 1 && y <= bottom + 1) star(pen, [x, y], clamp(width / 70, 4, 6));
      else label(pen, y < top ? "↑" : "↓", x, y < top ? top + 10 : bottom, "center", INK);
    }
  }
}

/** @typedef {{name: string, curves: (Curve | undefined)[], isLog: boolean, low: number, high: number}} Chart */

/** The score, the spread and up to four adapted parameters, each with a scale that holds every lane.
 * @type {(runs: Runs) => Chart[]} */
function chartsOf(runs) {
  /** @type {(name: string, curves: (Curve | undefined)[], mayBeLog: boolean) => Chart} */
  const chart = (name, curves, mayBeLog) => {
    const all = /** @type {number[]} */ (curves.flatMap((curve) => curve ?? []).filter((x) => x !== null));
    let [low, high] = all.length ? [Math.min(...all), Math.max(...all)] : [0, 1];
    const isWide = high > 20 * low || /best error|spread/.test(name); // these two keep one kind of axis from run to run
    const isLog = mayBeLog && low >= 0 && high > ZERO && isWide;
    if (isLog) [low, high] = [Math.floor(Math.log10(Math.max(low, ZERO))), Math.ceil(Math.log10(high))];
    else if (!mayBeLog && low >= 0) [low, high] = [0, Math.max(high, 1)];
    return { name, curves, isLog, low, high: high > low ? high : low + 1 };
  };
  /** @type {Record<string, string>} */
  const words = { spread: "spread of the members", F: "scale factor F", CR: "crossover rate CR", NP: "population size NP" };
  const varying = runs.lanes.flatMap((lane) =>
    Object.keys(lane.curves).filter((name) => name === "spread" || new Set(lane.curves[name]).size > 1),
  );
  const others = [...new Set(varying)].slice(0, 5).map((name) => {
    const curves = runs.lanes.map((lane) => (Object.hasOwn(lane.curves, name) ? lane.curves[name] : undefined));
    return chart(Object.hasOwn(words, name) ? words[name] : name, curves, !["F", "CR", "NP", "p"].includes(name));
  });
  return [chart(`best ${runs.measure}`, runs.lanes.map((lane) => lane.score), true), ...others];
}

/** Each curve is faint as far as it will go, and bold as far as it has come.
 * @type {(canvas: HTMLCanvasElement, runs: Runs, charts: Chart[], times: number[]) => void} */
function drawCharts(canvas, runs, charts, times) {
  const [pen, width, height] = penFor(canvas);
  const columns = charts.length > 3 && width > 300 ? 2 : 1;
  const rows = 1.5 + Math.ceil((charts.length - 1) / columns); // the first chart is the widest and the tallest
  const [unit, last] = [(height - 16) / rows, Math.max(...runs.lanes.map((lane) => lane.nfev[lane.nfev.length - 1]))];
  charts.forEach(({ name, curves, isLog, low, high }, c) => {
    const isAlone = c === 0 || (c === charts.length - 1 && c % 2 === 1);
    const span = isAlone ? width : width / columns;
    const [left, top] = c ? [((c - 1) % columns) * span, (1.5 + Math.floor((c - 1) / columns)) * unit] : [0, 0];
    const [x0, x1, y0, y1] = [left + 46, left + span - 8, top + 19, top + (c ? 1 : 1.5) * unit - 5];
    stroke(pen, [[[x0, y0], [x0, y1], [x1, y1]]], "#999", 1);
    const title = name + (isLog ? " (log scale)" : "");
    label(pen, title, Math.max(left + 2, Math.min(x0, x1 - pen.measureText(title).width)), top + 13, "left", INK);
    /** @type {(y: number) => string} */
    const tick = (y) => (isLog && y > 3 ? `1e${y}` : format(isLog ? 10 ** y : y));
    label(pen, tick(high), x0 - 4, y0 + 7, "right");
    label(pen, tick(low), x0 - 4, y1 + 1, "right");
    const middle = isLog ? Math.round((low + high) / 2) : (low + high) / 2;
    if (y1 - y0 > 55 && middle > low && middle < high) {
      const y = y1 - ((middle - low) / (high - low)) * (y1 - y0);
      stroke(pen, [[[x0, y], [x1, y]]], "#e8ebee", 1);
      label(pen, tick(middle), x0 - 4, y + 4, "right");
    }
    curves.forEach((curve, k) => {
      if (!curve) return;
      const { nfev, color } = runs.lanes[k];
      const path = curve.map((value, i) => {
        const y = value === null ? high : isLog ? Math.log10(Math.max(value, ZERO)) : value;
        return [x0 + (nfev[i] / last) * (x1 - x0), y1 - ((y - low) / (high - low)) * (y1 - y0)];
      });
      const whole = Math.floor(times[k]);
      const now = mix(path[whole], path[whole + 1] ?? path[whole], times[k] - whole);
      pen.globalAlpha = 0.42;
      stroke(pen, [path], color, 1.2, DASHES[k]);
      pen.globalAlpha = 1;
      stroke(pen, [[...path.slice(0, whole + 1), now]], color, 2, DASHES[k]);
      dots(pen, [now], 3.5, color, "#fff");
    });
  });
  label(pen, "0", 46, height - 5, "center");
  label(pen, `${format(last)} evaluations`, width - 8, height - 5, "right");
}

// ---------------------------------------------------------------------------------------------- playing a run

/** A button that gives a widget the whole screen, for a projector.
 * @param {HTMLElement} root */
function fullScreen(root) {
  const toggle = button("Full screen", async () => {
    await (document.fullscreenElement === root ? document.exitFullscreen() : root.requestFullscreen());
    root.focus(); // so that the keys play and step
  });
  root.addEventListener("fullscreenchange", () => write(toggle, document.fullscreenElement === root ? "Leave full screen" : "Full screen"));
  return document.fullscreenEnabled ? toggle : "";
}

/** The populations, the charts, and the buttons that move them through time. Lanes keep step in evaluations. */
class Screen {
  /** @param {Spec} spec @param {HTMLElement} root which takes the keys */
  constructor(spec, root) {
    this.spec = spec;
    this.time = this.request = 0;
    this.isPlaying = false;
    this.isVisible = true;
    /** @type {{runs: Runs, clock: Lane, populations: Population[], charts: Chart[]} | undefined} */
    this.shown = undefined;
    /** @type {Map<string, HTMLCanvasElement>} */
    this.grounds = new Map();
    this.stage = element("div", { class: "delib-stage" });
    this.key = element("p", { class: "delib-note" });
    this.charts = element("canvas", { role: "img" });
    this.toggle = button("Play", () => this.play(!this.isPlaying), { class: "delib-play" });
    this.scrubber = element("input", { type: "range", min: 0, step: 1, value: 0, "aria-label": "generation", class: "delib-time" });
    const speeds = [0.25, 0.5, 1, 2, 4].map((x) => element("option", { value: x, ...(x === 1 && { selected: "" }) }, `${x}×`));
    this.speed = element("select", {}, ...speeds);
    this.follow = element("input", { type: "checkbox", checked: "" });
    const steps = [-1, 1].map((by) => button(by < 0 ? "‹" : "›", () => this.step(by), { "aria-label": by < 0 ? "Step back" : "Step forward" }));
    const options = [element("label", {}, "speed", this.speed), element("label", {}, this.follow, "zoom in")];
    const transport = element("div", { class: "delib-row" }, this.toggle, ...steps, this.scrubber, ...options, fullScreen(root));
    this.node = element("div", { class: "delib-screen" }, transport, this.stage, this.key);
    this.scrubber.addEventListener("input", () => this.seek(Number(this.scrubber.value)));
    this.follow.addEventListener("change", () => this.draw());
    root.tabIndex = 0;
    root.addEventListener("keydown", (event) => {
      /** @type {Record<string, () => void>} */
      const keys = {
        " ": () => this.play(!this.isPlaying),
        ArrowLeft: () => this.step(-1),
        ArrowRight: () => this.step(1),
        Home: () => this.seek(0),
        End: () => this.seek(Infinity),
      };
      if (event.target !== root || !keys[event.key]) return;
      event.preventDefault();
      keys[event.key]();
    });
    this.resizing = new ResizeObserver(() => this.draw());
    this.resizing.observe(this.stage);
    this.scrolling = new IntersectionObserver((seen) => (this.isVisible = seen[seen.length - 1].isIntersecting));
    this.scrolling.observe(this.node);
  }

  get end() {
    return (this.shown?.clock.nfev.length ?? 1) - 1;
  }

  /** @param {Runs} runs */
  show(runs) {
    /** @type {(key: string) => HTMLCanvasElement} */
    const ground = (key) => {
      if (this.grounds.size > 40) this.grounds.clear();
      const made = this.grounds.get(key) ?? contours(runs.ground?.[key] ?? this.spec.ground[key]);
      this.grounds.set(key, made);
      return made;
    };
    const clock = runs.lanes.reduce((a, b) => (b.nfev.length > a.nfev.length ? b : a));
    const [populations, charts] = [runs.lanes.map((lane, k) => new Population(runs, lane, ground, k)), chartsOf(runs)];
    this.shown = { runs, clock, populations, charts };
    this.charts.setAttribute("aria-label", `Against evaluations: ${charts.map((chart) => chart.name).join(", ")}`);
    const holder = element("div", { class: "delib-charts" }, this.charts);
    if (charts.length > 2) holder.style.minHeight = `${110 + 45 * charts.length}px`;
    this.stage.dataset.lanes = String(populations.length);
    this.stage.replaceChildren(...populations.map((population) => population.node), holder);
    const marks =
      runs.dim === 2
        ? "Dots are members, and the ring is the best point. A solid line leads to a trial that won, and a dashed one to a cross that lost. Lighter ground is lower."
        : "Each upright axis is a variable, and each line across them is a member. The thick line is the best point.";
    write(this.key, marks + (runs.optimum ? " A star marks the optimum." : ""));
    this.scrubber.max = String(this.end);
    this.time = Math.min(this.time, this.end);
    this.draw();
  }

  draw() {
    if (!this.shown || !this.stage.clientWidth) return;
    const { runs, clock, populations, charts } = this.shown;
    const time = isCalm() ? Math.ceil(this.time) : this.time; // no gliding for those who have asked for none
    const [spent] = mix([clock.nfev[Math.floor(time)]], [clock.nfev[Math.ceil(time)]], time % 1);
    const times = runs.lanes.map((lane) => {
      const own = lane === clock ? time : placeAmong(lane.nfev, spent);
      return this.isPlaying && !isCalm() ? own : Math.floor(own + 1e-9);
    });
    populations.forEach((population, k) => population.draw(times[k], this.follow.checked));
    drawCharts(this.charts, runs, charts, times);
    this.scrubber.value = String(Math.ceil(time));
    this.scrubber.setAttribute("aria-valuetext", `generation ${clock.generations[Math.ceil(time)]}`);
  }

  /** @param {number} time */
  seek(time) {
    this.time = clamp(time, 0, this.end);
    this.play(false);
  }

  /** @param {number} by */
  step(by) {
    this.seek(Math.ceil(this.time) + by);
  }

  /** The first generations go slowly, so that the eye can follow a trial. A pause lands on a whole generation.
   * @param {boolean} isPlaying */
  play(isPlaying) {
    cancelAnimationFrame(this.request);
    this.isPlaying = isPlaying;
    this.time = !isPlaying ? Math.ceil(this.time) : this.time >= this.end ? 0 : this.time;
    write(this.toggle, isPlaying ? "Pause" : "Play");
    let [before, rested] = [performance.now(), 0];
    /** @param {number} now */
    const tick = (now) => {
      if (!this.node.isConnected) return this.play(false); // a newer output has taken its place
      const seconds = this.isVisible ? clamp((now - before) / 1000, 0, 0.1) : 0;
      before = now;
      const pace = Number(this.speed.value) * Math.min(1.1 + 0.22 * this.time, this.shown?.runs.dim === 2 ? 6 : 10);
      this.time = Math.min(this.time + seconds * pace, this.end);
      if (this.time >= this.end) {
        if (!this.spec.autoplay) return this.play(false);
        if ((rested += seconds) > 1.5) this.time = rested = 0;
      }
      if (this.isVisible) this.draw();
      this.request = requestAnimationFrame(tick);
    };
    if (isPlaying) this.request = requestAnimationFrame(tick);
    this.draw();
  }

  close() {
    cancelAnimationFrame(this.request);
    this.resizing.disconnect();
    this.scrolling.disconnect();
  }
}

// ---------------------------------------------------------------------------------------------- the controls

/**
 * A native control under its label. With `stops` it offers only those positions.
 * @param {Control} control @param {number[] | undefined} stops @param {(position: number) => void} changed
 * @returns {{node: HTMLElement, set: (position: number) => void}}
 */
function field({ kind, label: name, span, options, plays }, stops, changed) {
  if (kind === "switch") {
    const box = element("input", { type: "checkbox" });
    box.addEventListener("change", () => changed(Number(box.checked)));
    return { node: element("label", {}, box, name), set: (position) => (box.checked = position > 0) };
  }
  if (kind === "choice") {
    const offered = (stops ?? options.map((_, k) => k)).map((k) => element("option", { value: k }, options[k]));
    const menu = element("select", { "aria-label": name }, ...offered);
    menu.addEventListener("change", () => changed(Number(menu.value)));
    return { node: element("label", { class: "delib-choice" }, name, menu), set: (k) => (menu.value = String(k)) };
  }
  const [min, max, step] = stops ? [0, stops.length - 1, 1] : span;
  const slider = element("input", { type: "range", min, max, step, "aria-label": name });
  const shown = element("span", { class: "delib-value", "aria-hidden": "true" });
  /** @param {number} position */
  const set = (position) => {
    slider.value = String(stops ? stops.indexOf(position) : position);
    slider.setAttribute("aria-valuetext", (shown.textContent = format(position, 6)));
  };
  slider.addEventListener("input", () => changed(stops ? stops[Number(slider.value)] : Number(slider.value)));
  return { node: element("label", { class: "delib-slider" }, name, slider, shown, plays ? stepper(slider) : ""), set };
}

/** A button that moves a slider along by itself.
 * @param {HTMLInputElement} slider */
function stepper(slider) {
  let timer = 0;
  const stop = () => {
    clearInterval(timer);
    timer = 0;
    write(toggle, "Play");
  };
  const advance = () => {
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    if (slider.value === slider.max || !slider.isConnected) stop();
  };
  const toggle = button("Play", () => {
    if (timer) return stop();
    if (slider.value === slider.max) slider.value = slider.min;
    timer = setInterval(advance, 600);
    write(toggle, "Pause");
  });
  return toggle;
}

/**
 * Build a widget inside `parent`. Only the reader moves its controls. A picture that is not theirs is dimmed.
 * @param {Element} parent @param {Spec} spec @param {Source} source
 * @param {(number[] | undefined)[]} [stops] in a page, the positions that each control offers
 * @returns {() => void} what stops it
 */
export function mount(parent, spec, source, stops) {
  const first = spec.takes[0];
  const root = element("div", { class: "delib", role: "group", "aria-live": "off", "aria-label": spec.title || "An interactive picture" });
  const screen = "lanes" in first ? new Screen(spec, root) : undefined;
  const [picture, where] = [element("div", { class: "delib-picture", tabindex: 0 }), element("span")];
  const status = element("p", { class: "delib-status", role: "status" });
  let at = [...first.at];
  /** @type {{isScene: boolean, isAgreed: boolean} | undefined} the newest change that has not been asked for yet */
  let waiting;
  let isAsking = false;

  const fields = spec.controls.map((control, k) => field(control, stops?.[k], (position) => go(at.map((old, j) => (j === k ? position : old)))));
  fields.forEach(({ node }, k) => node.querySelector("input, select")?.toggleAttribute("disabled", stops?.[k]?.length === 1));
  const hasStart = !fields.length || spec.scenes.some((scene) => same(scene.at, first.at));
  const offered = spec.scenes.filter((scene) => scene.at.every((x, k) => stops?.[k]?.includes(x) ?? true));
  const scenes = [...(hasStart ? [] : [{ label: "Back to the start", at: first.at }]), ...offered];
  const buttons = scenes.map((scene) => button(scene.label, () => go(scene.at, true)));

  /** @param {number[]} positions */
  function setControls(positions) {
    at = [...positions];
    fields.forEach((one, k) => one.set(at[k]));
    if (screen) buttons.forEach((one, k) => one.setAttribute("aria-pressed", String(same(scenes[k].at, at))));
  }

  /** @param {Take} take */
  function show(take) {
    if ("node" in take) return picture.replaceChildren(take.node);
    if ("png" in take) return picture.replaceChildren(element("img", { src: `data:image/png;base64,${take.png}`, alt: take.alt }));
    write(where, take.title);
    screen?.show(take);
  }

  /** One request is out at a time, and of the changes made meanwhile only the last is asked for.
   * @param {number[]} positions */
  async function go(positions, isScene = false, isAgreed = false) {
    setControls(positions);
    waiting = { isScene, isAgreed };
    if (isAsking) return;
    isAsking = true;
    while (waiting) {
      const change = waiting;
      waiting = undefined;
      const slow = setTimeout(() => write(status, "Computing…"), 400);
      try {
        show(await source(at, change.isAgreed));
        write(status, "");
        // A reader who has paused on a generation is comparing runs there. Otherwise the new run plays.
        const isComparing = screen && !screen.isPlaying && screen.time > 0 && screen.time < screen.end;
        if (screen && !isCalm() && (change.isScene || !isComparing)) {
          screen.time = 0;
          screen.play(true);
        }
      } catch (error) {
        const { message, cause } = /** @type {Error} */ (error);
        status.replaceChildren(`Not redrawn. ${message} `, cause ? button(String(cause), () => go(at, false, true)) : "");
      }
      clearTimeout(slow);
    }
    isAsking = false;
  }

  if (screen) root.append(element("p", { class: "delib-title" }, spec.title && `${spec.title} · `, where));
  const controls = element("div", { class: "delib-row delib-controls" }, ...fields.map((one) => one.node));
  root.append(controls, element("div", { class: "delib-row" }, ...buttons, screen ? "" : fullScreen(root)), status, screen?.node ?? picture);
  const lacking = spec.controls.filter(({ options }, k) => (stops?.[k]?.length ?? Infinity) < Math.max(options.length, 2)).map((one) => one.label);
  if (lacking.length) controls.after(element("p", { class: "delib-note" }, `JupyterLab has more choices than fit in this page for: ${lacking.join(", ")}.`));
  if (!stops && spec.caption) root.append(element("p", { class: "delib-caption" }, spec.caption));
  parent.prepend(root);
  setControls(at);
  if ("lanes" in first || "png" in first) show(first);
  else go(at);
  if ((spec.autoplay || spec.startsAtOnce) && !isCalm()) screen?.play(true);
  return () => screen?.close();
}

// ---------------------------------------------------------------------------------------------- in JupyterLab

/**
 * Through anywidget: each change of a control is a message to the kernel, which makes the run.
 * @typedef {{id?: number, take?: string, error?: string}} Reply
 * @typedef {{send: (message: object) => void, on: (event: string, listener: (reply: Reply) => void) => void}} Line
 * @param {{el: HTMLElement, model: {get: (name: string) => any}}} widget
 */
function render({ model, el }) {
  const line = /** @type {Line} */ (model.get("layout"));
  const restarted = new Error("The kernel has restarted. Run ▸ Run All Cells brings this to life again.");
  const cutOff = new Promise((_, reject) => line.on("comm_live_update", () => reject(restarted)));
  cutOff.catch(() => {}); // it matters only to a request
  /** @type {(reply: Reply) => void} */
  let hear = () => {};
  line.on("msg:custom", (reply) => hear(reply));
  /** @type {Source} */
  const ask = (at) =>
    new Promise((resolve, reject) => {
      const id = Math.random(); // another view of the same output may ask too
      hear = (reply) => reply.id === id && (reply.take ? resolve({ ...JSON.parse(reply.take), at }) : reject(new Error(reply.error)));
      line.send({ id, at });
    });
  // Plain keys are ours, and Ctrl-S is the notebook's. JupyterLab looks for this mark on the element in focus itself.
  /** @param {any} event */
  const claimKeys = ({ target, ctrlKey, metaKey }) => target.toggleAttribute("data-lm-suppress-shortcuts", !ctrlKey && !metaKey);
  for (const type of ["focusin", "keydown", "keyup"]) el.addEventListener(type, claimKeys);
  return mount(el, JSON.parse(model.get("spec")), (at) => Promise.race([cutOff, ask(at, true)]));
}

export default { render };
