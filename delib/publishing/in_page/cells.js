/**
 * The cells of a page that can run. Read `Cell` first: it is one form. `Python` is the worker behind them all.
 * Nothing is requested until the reader asks for it. Text from Python reaches the page only as text.
 *
 * Each output remembers the code that made it: its own cell's, and that of the cells which it needed. Whether it is
 * dimmed, and whether it counts in the tally, both follow from that record.
 *
 * @typedef {import("../../player/player.js").Spec} Spec
 * @typedef {{name: string, cdn: string, files: string[], worker: string, sources: object, arrays: object}} Setup
 * @typedef {Record<string, ArrayBuffer>} Files
 * @typedef {{kind: "text" | "error" | "note" | "feedback", text: string, state?: string, exercise?: string}} Words
 * @typedef {Words | {kind: "player", spec: Spec}} Output
 * @typedef {{outputs: Output[], from: Record<string, string>}} Result `from` has the code, by the keys of its cells
 */
import { element, mount } from "../../player/player.js";
import { fromRecords, mountPage } from "./widgets.js";

const setup = /** @type {Setup} */ (JSON.parse(document.getElementById("python-setup")?.textContent ?? ""));
const INDENT = "    ";

// ---------------------------------------------------------------------------------------------- getting Python

/** The files in `figures/python/`. From disk a page may load a classic script and nothing else, so they are in one.
 * @returns {Promise<Files | undefined>} */
async function localFiles() {
  const isOneDeeper = /\/(quick|custom)\/[^/]+\/[^/]*$/.test(location.pathname);
  const script = element("script", { src: `${isOneDeeper ? "../" : ""}../python/python.js` });
  await new Promise((done) => document.head.append(Object.assign(script, { onload: done, onerror: done })));
  script.remove();
  /** @type {Record<string, string> | undefined} */
  const packed = Reflect.get(globalThis, "delibPython");
  if (!packed) return undefined;
  Reflect.deleteProperty(globalThis, "delibPython");
  /** @type {Files} */
  const files = {};
  for (const [name, text] of Object.entries(packed)) {
    const zipped = (await fetch(`data:;base64,${text}`)).body;
    files[name] = await new Response(zipped?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  return files;
}

/** @param {AbortSignal} signal @returns {Promise<Files>} */
async function filesFromCdn(signal) {
  /** @param {string} name */
  const get = async (name) => {
    const response = await fetch(setup.cdn + name, { signal }).catch(() => undefined);
    if (response?.ok) return response.arrayBuffer();
    const why = response ? `answered ${response.status}` : "could not be reached";
    throw new Error(`There is no folder figures/python, and ${new URL(setup.cdn).host} ${why}. Connect to the internet, or make that folder with “make figures/python”.`);
  };
  const files = Object.fromEntries(await Promise.all(setup.files.map(async (name) => [name, await get(name)])));
  const { packages } = JSON.parse(new TextDecoder().decode(files["pyodide-lock.json"]));
  return { ...files, "numpy.whl": await get(packages.numpy.file_name) };
}

class Python {
  /** @type {Files | undefined} */
  files;
  loading = new AbortController();
  /** @type {Promise<Worker> | undefined} */
  started;
  /** @type {Worker | undefined} */
  worker;
  /** @type {Set<(reason: Error) => void>} */
  waiting = new Set();
  isReady = false;

  /** @type {(worker: Worker, message: object) => Promise<any>} */
  static send(worker, message) {
    return new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => (data.failure ? reject(new Error(data.failure)) : resolve(data));
      worker.onerror = (event) => reject(new Error(event.message || "This browser could not start it."));
      worker.postMessage(message, [port2]);
    });
  }

  async start() {
    const { signal } = (this.loading = new AbortController());
    try {
      const files = (this.files ??= (await localFiles()) ?? (await filesFromCdn(signal)));
      signal.throwIfAborted();
      const worker = (this.worker = new Worker(`data:text/javascript,${encodeURIComponent(setup.worker)}`, { type: "module" }));
      await Python.send(worker, { files, sources: setup.sources, arrays: setup.arrays });
      this.isReady = true;
      return worker;
    } catch (error) {
      if (!signal.aborted) this.files = undefined;
      throw new Error(`Python could not be loaded. ${reasonFor(error)} What you typed is kept, and Run tries again.`);
    }
  }

  /** @param {object} request @returns {Promise<any>} */
  ask(request) {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      const started = (this.started ??= this.start());
      started
        .then((worker) => (this.waiting.has(reject) ? Python.send(worker, request) : undefined))
        .then(resolve, (error) => this.started === started && this.stop(error)) // a Python that failed is not used again
        .finally(() => this.waiting.delete(reject));
    });
  }

  /** Nothing is lost with the worker, since each run starts afresh from the cells.
   * @param {Error} reason */
  stop(reason) {
    this.loading.abort(); // a download that hangs starts afresh next time
    this.worker?.terminate();
    this.started = this.worker = undefined;
    this.isReady = false;
    for (const reject of this.waiting) reject(reason);
    this.waiting.clear();
  }
}

/** @type {(error: unknown) => string} */
const reasonFor = (error) => (error instanceof Error ? error.message : String(error));
const python = new Python();

// ---------------------------------------------------------------------------------------------- a cell

/** Tab indents, and Enter keeps the indent. After Escape, Tab leaves the box as usual.
 * @param {HTMLTextAreaElement} box @param {() => void} run */
function helpTyping(box, run) {
  let mayLeave = false;
  /** @param {string} text which stays undoable, as an assignment would not */
  const type = (text) => document.execCommand("insertText", false, text);
  box.addEventListener("focus", () => (mayLeave = true)); // one who only tabs through the page is not caught
  box.addEventListener("pointerup", () => (mayLeave = false));
  box.addEventListener("keydown", (event) => {
    const line = box.value.slice(0, box.selectionStart).split("\n").pop() ?? "";
    const isPlainTab = event.key === "Tab" && !event.shiftKey && box.selectionStart === box.selectionEnd;
    if (event.key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey)) run();
    else if (event.key === "Enter" && !event.isComposing) type(`\n${line.match(/^ */)}${/:\s*$/.test(line) ? INDENT : ""}`);
    else if (isPlainTab && !mayLeave) type(INDENT);
    else return void (mayLeave = event.key === "Escape");
    event.preventDefault();
  });
}

/** Blanks at the ends of lines, as a stray Tab leaves them, are no change.
 * @type {(code: string) => string} */
const trimmed = (code) => code.replace(/[ \t]+$/gm, "").trimEnd();

/** @type {(from: Result["from"]) => boolean} */
const isCurrent = (from) => Object.entries(from).every(([key, code]) => cells.some((cell) => cell.key === key && trimmed(cell.box.value) === trimmed(code)));

/** The code that made an output in the notebook.
 * @type {(output: HTMLElement) => Result["from"]} */
function originalsOf(output) {
  const needed = cells.filter((cell) => output.dataset.needs?.split(" ").includes(cell.form.id));
  return Object.fromEntries(needed.map((cell) => [cell.key, cell.box.defaultValue]));
}

class Cell {
  /** @param {HTMLFormElement} form @param {number} number */
  constructor(form, number) {
    this.number = number;
    this.form = form;
    this.key = form.dataset.key ?? "";
    this.box = /** @type {HTMLTextAreaElement} */ (form.querySelector("textarea"));
    this.output = /** @type {HTMLElement} */ (document.getElementById(`${form.id}-output`));
    this.firstOutput = [...this.output.childNodes];
    const buttons = form.querySelectorAll("button");
    this.runner = buttons[0];
    this.stopper = buttons[1];
    this.restorer = buttons[2];
    this.status = element("p", { class: "note", role: "status" });
    this.warning = element("p", { class: "outdated" }, "The code has changed since this result was made. ", element("button", { type: "button" }, "Run it again"));
    this.output.before(this.status, this.warning);
    /** @type {Result | undefined} none, while the notebook's own output stands */
    this.result = undefined;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!event.submitter || document.activeElement?.closest(".delib") === null) this.run();
    });
    this.warning.lastChild?.addEventListener("click", () => this.run());
    this.box.addEventListener("input", () => this.keep());
    this.stopper.addEventListener("click", () => python.stop(new Error("Stopped.")));
    this.restorer.addEventListener("click", () => this.restore());
    helpTyping(this.box, () => this.run());
  }

  load() {
    try {
      const { code, result, feedback } = JSON.parse(localStorage.getItem(`delib ${setup.name} ${this.key}`) ?? "");
      this.box.value = code;
      // Pages of 1.2 kept only the verdict, which was on this code.
      this.show(feedback ? { outputs: [{ ...feedback, exercise: this.key }], from: { [this.key]: code } } : result);
    } catch {
      // There is nothing to bring back.
    }
  }

  /** The browser keeps the text, and the result unless that is a player, which is too large. */
  keep() {
    refresh();
    const result = this.result?.outputs.some((output) => output.kind === "player") ? undefined : this.result;
    try {
      if (this.restorer.hidden && !result) localStorage.removeItem(`delib ${setup.name} ${this.key}`);
      else localStorage.setItem(`delib ${setup.name} ${this.key}`, JSON.stringify({ code: this.box.value, result }));
    } catch {
      this.form.classList.add("unsaved");
    }
  }

  refresh() {
    this.box.rows = this.box.value.split("\n").length + 1;
    this.restorer.hidden = this.box.value === this.box.defaultValue;
    const originals = originalsOf(this.output);
    if (this.result && !isCurrent(this.result.from) && isCurrent(originals)) this.show(undefined);
    this.warning.hidden = !this.output.hasChildNodes() || isCurrent(this.result?.from ?? originals);
  }

  get isRight() {
    const verdicts = /** @type {Words[]} */ (this.result?.outputs ?? []).filter((output) => output.exercise === this.key);
    return this.warning.hidden && verdicts.at(-1)?.state === "right";
  }

  restore() {
    this.box.select();
    this.box.focus();
    document.execCommand("insertText", false, this.box.defaultValue); // so that Ctrl-Z brings the reader's text back
    this.box.value = this.box.defaultValue;
    this.keep();
  }

  /** @param {object} request */
  ask(request) {
    this.stopper.hidden = false;
    return python.ask({ cell: this.number, ...request }).finally(() => {
      if (document.activeElement === this.stopper) this.runner.focus();
      this.stopper.hidden = true;
    });
  }

  async run() {
    if (!this.stopper.hidden) return;
    this.status.textContent = python.isReady ? "Running…" : "Loading Python, which takes some seconds…";
    const now = cells.map(({ box }) => ({ code: box.value, original: box.defaultValue }));
    try {
      const { outputs, used } = /** @type {{outputs: Output[], used: number[]}} */ (await this.ask({ cells: now }));
      this.status.textContent = "";
      this.show({ outputs, from: Object.fromEntries(used.map((k) => [cells[k].key, now[k].code])) });
      this.keep();
    } catch (error) {
      this.status.textContent = reasonFor(error); // the last result stays
    }
  }

  /** @param {Result | undefined} result */
  show(result) {
    this.result = result;
    this.output.replaceChildren(...(result ? [] : this.firstOutput));
    let players = 0;
    for (const output of result?.outputs ?? []) {
      if (output.kind === "player") {
        const source = fromRecords(output.spec, this.computer(players++, result?.from));
        mount(this.output.appendChild(element("div")), { ...output.spec, startsAtOnce: true }, source);
        continue;
      }
      const isCode = output.kind === "text" || output.kind === "error";
      const stray = output.exercise && output.exercise !== this.key ? " (That is another exercise's check, and does not count here.)" : "";
      this.output.append(element(isCode ? "pre" : "p", { class: `${output.kind} ${output.state ?? ""}`, ...(isCode && { tabindex: 0 }) }, output.text + stray));
    }
  }

  /** Makes the takes of one of this cell's players, from the code that made the player.
   * @param {number} player @param {Result["from"]} from @returns {import("../../player/player.js").Source} */
  computer(player, from = {}) {
    const then = cells.map(({ key, box }) => ({ code: from[key] ?? box.defaultValue, original: box.defaultValue }));
    return async (at, isAgreed) => {
      const question = "This setting was not recorded. Python can compute it here, after a download of up to 12 MB.";
      if (!isAgreed && !python.files) throw new Error(question, { cause: "Load Python" });
      const reply = await this.ask({ cells: then, player, at });
      if (reply.error) throw new Error(reply.error);
      return reply.take;
    };
  }
}

/** After any change: dim what the code no longer makes, and count the exercises that are right. */
function refresh() {
  for (const cell of cells) cell.refresh();
  for (const warning of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".outdated.for-good"))) {
    warning.hidden = isCurrent(originalsOf(warning));
  }
  const exercises = cells.filter((cell) => cell.form.hasAttribute("data-exercise"));
  const links = exercises.flatMap((cell, k) => (cell.isRight ? [] : [element("a", { href: `#${cell.form.id}` }, String(k + 1))]));
  const count = element("b", {}, `${exercises.length - links.length} of ${exercises.length} exercises are right.`);
  const rest = links.length ? [" Still to do: ", ...links.flatMap((link, k) => (k ? [", ", link] : [link])), "."] : [" Well done."];
  document.querySelector(".tally")?.replaceChildren(count, ...rest);
}

const forms = /** @type {NodeListOf<HTMLFormElement>} */ (document.querySelectorAll("form.cell"));
const cells = [...forms].map((form, number) => new Cell(form, number));
mountPage((figure) => {
  const cell = cells.find(({ output }) => output.contains(figure));
  return cell?.computer([...cell.output.querySelectorAll("figure.widget")].indexOf(figure));
});
for (const cell of cells) cell.load();
document.body.classList.add("runs");
refresh();
