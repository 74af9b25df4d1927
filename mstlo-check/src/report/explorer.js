// Makes the report's plots interactive. The page reads without it.
// @ts-check
"use strict";

/**
 * A step holds from its time until the next. Its value is a range where several were joined.
 * @typedef {number | [number, number] | null} Value
 *
 * @typedef {object} Lane
 * @property {string} label
 * @property {number | null} depth How deep a subformula is; null for a signal.
 * @property {boolean} shaded Whether being false counts against the property.
 * @property {Record<string, string> | null} states The names of a signal's codes.
 * @property {number[]} times
 * @property {Value[]} values
 * @property {string} verdicts For each step: true, false or undecided, by the first letter.
 *
 * One property on one log. Times are seconds since `origin`.
 * @typedef {object} Plot
 * @property {"seconds" | "clock" | "date"} style
 * @property {number} origin
 * @property {number} length
 * @property {number} gap The usual time between two rows.
 * @property {[number, number]} reach How far the property looks back, and ahead.
 * @property {number} focus
 * @property {[number, number][]} violations
 * @property {number[]} triggers
 * @property {Lane[]} lanes
 */

const LANE_HEIGHT = 56;
const INSET = 5;
const MAX_OVERLAID = 100;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 */
function add(parent, tag, className = "", text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text;
  return child;
}

/** @type {Map<Element, Plot>} */
const parsed = new Map();

/** @param {Element} section */
function plotOf(section) {
  /** @type {Plot} */
  const plot = parsed.get(section) ?? JSON.parse(section.querySelector("script")?.textContent ?? "");
  parsed.set(section, plot);
  return plot;
}

/**
 * The index of the step that holds at a time, or -1 before the first.
 * @param {number[]} times
 * @param {number} time
 */
function stepAt(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** @param {number} value */
function numberText(value, digits = 10) {
  if (Number.isFinite(value)) return String(Number(value.toPrecision(digits)));
  return value > 0 ? "inf" : "-inf";
}

/**
 * A time as the log writes it, to about `precision` seconds.
 * @param {Plot} plot
 * @param {number} time
 * @param {number} precision
 */
function timeText(plot, time, precision) {
  const decimals = Math.min(9, Math.max(0, Math.ceil(-Math.log10(precision) - 1e-9)));
  const seconds = Number((plot.origin + time).toFixed(decimals));
  if (plot.style === "seconds" || (plot.style === "clock" && seconds < 0)) return `${seconds} s`;
  const whole = Math.floor(seconds);
  const fraction = (seconds - whole).toFixed(Math.min(decimals, 6)).slice(1);
  const date = new Date(whole * 1000).toISOString();
  if (plot.style === "date") return `${date.slice(0, 10)} ${date.slice(11, 19)}${fraction}`;
  return String(Math.floor(whole / 3600)).padStart(2, "0") + date.slice(13, 19) + fraction;
}

/**
 * What a lane is at a time, in words.
 * @param {Lane} lane
 * @param {number} time
 */
function valueText(lane, time) {
  const step = stepAt(lane.times, time);
  const value = lane.values[step] ?? null;
  /** @param {number} one */
  const text = (one) => (lane.states ? (lane.states[one] ?? "other text") : numberText(one));
  const shown = value === null ? [] : [Array.isArray(value) ? value.map(text).join(" to ") : text(value)];
  if (lane.depth === null) return shown.join("");
  const verdict = { t: "true", f: "false" }[lane.verdicts[step]] ?? "undecided";
  // An infinite margin says no more than the verdict.
  const margin = [value].flat().some(Number.isFinite) ? shown : [];
  return [Array.isArray(value) && verdict === "false" ? "false in places" : verdict, ...margin].join(", ");
}

/** The lanes of one plot, over one stretch of time. */
class Explorer {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    this.plot = plotOf(section);
    this.length = Math.max(this.plot.length, 1e-9);
    this.start = 0;
    this.span = this.length;
    this.cursor = this.plot.focus;
    this.isOverlaid = false;
    this.root = document.createElement("div");
    this.root.className = "explorer";
    this.root.tabIndex = 0;
    section.querySelector(".overview")?.before(this.root);
    section.classList.add("explored");
    this.addControls();
    this.status = add(this.root, "p", "status");
    this.status.setAttribute("aria-live", "polite");
    this.lanes = this.plot.lanes.map((lane) => {
      const row = add(this.root, "div", `lane ${lane.depth === null ? "signal" : "formula"}`);
      const label = add(row, "div", "label", lane.label);
      label.style.marginLeft = `${Math.min(lane.depth ?? 0, 8)}em`;
      const readout = add(label, "span", "readout");
      const scale = add(row, "div", "scale");
      const ends = [add(scale, "span"), add(scale, "span")];
      const canvas = add(row, "canvas");
      this.listen(canvas);
      return { lane, readout, ends, canvas };
    });
    this.axis = add(this.root, "div", "axis");
    new ResizeObserver(() => this.draw()).observe(this.root);
    if (this.plot.violations.length) this.goTo(...this.plot.violations[0]);
    this.draw();
  }

  /** Each action has a button and keys. */
  addControls() {
    const { violations, triggers } = this.plot;
    /** @type {[number, number][]} */
    const instants = triggers.map((time) => [time, time]);
    const canOverlay = triggers.length > 0 && this.otherRuns().length > 0;
    /** @type {[string, string[], boolean, () => void][]} */
    const actions = [
      ["zoom in", ["+", "="], true, () => this.zoom(0.5, this.cursor)],
      ["zoom out", ["-"], true, () => this.zoom(2, this.cursor)],
      ["whole log", ["0", "Home"], true, () => this.show(0, this.length)],
      ["earlier", ["ArrowLeft"], true, () => this.pan(-0.2)],
      ["later", ["ArrowRight"], true, () => this.pan(0.2)],
      ["‹ value", [","], true, () => this.stepValue(-1)],
      ["value ›", ["."], true, () => this.stepValue(1)],
      ["‹ violation", ["p"], violations.length > 0, () => this.stepTo(violations, -1)],
      ["violation ›", ["n"], violations.length > 0, () => this.stepTo(violations, 1)],
      ["‹ trigger", ["T"], triggers.length > 0, () => this.stepTo(instants, -1)],
      ["trigger ›", ["t"], triggers.length > 0, () => this.stepTo(instants, 1)],
      ["other runs", ["o"], canOverlay, () => (this.isOverlaid = !this.isOverlaid)],
    ];
    const bar = add(this.root, "div", "controls");
    for (const [label, keys, , act] of actions.filter((action) => action[2])) {
      const button = add(bar, "button", "", `${label} `);
      add(button, "kbd", "", { ArrowLeft: "←", ArrowRight: "→" }[keys[0]] ?? keys[0]);
      button.addEventListener("click", () => {
        act();
        this.draw();
      });
      this.root.addEventListener("keydown", (event) => {
        if (!keys.includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        button.click();
      });
    }
  }

  /** @param {HTMLCanvasElement} canvas */
  listen(canvas) {
    /** @param {MouseEvent} event */
    const along = (event) => (event.clientX - canvas.getBoundingClientRect().left) / canvas.clientWidth;
    /** @type {number | null} The time that a drag keeps under the pointer. */
    let held = null;
    canvas.addEventListener("pointerdown", (event) => {
      held = this.cursor = this.start + along(event) * this.span;
      this.draw();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!event.buttons) held = null;
      if (held === null) this.cursor = this.start + along(event) * this.span;
      else this.show(held - along(event) * this.span, this.span);
      this.draw();
    });
    canvas.addEventListener("wheel", (event) => {
      // Until a plot is chosen, the wheel scrolls the page.
      if (!event.ctrlKey && !this.root.contains(document.activeElement)) return;
      event.preventDefault();
      this.zoom(2 ** Math.max(-1, Math.min(1, event.deltaY / 200)), this.start + along(event) * this.span);
      this.draw();
    }, { passive: false });
  }

  /**
   * @param {number} start
   * @param {number} span
   */
  show(start, span) {
    this.span = Math.min(Math.max(span, this.length * 1e-12, 1e-8), this.length);
    this.start = Math.min(Math.max(start, 0), this.length - this.span);
    this.cursor = Math.min(Math.max(this.cursor, this.start), this.start + this.span);
  }

  /**
   * @param {number} factor
   * @param {number} time It stays where it is.
   */
  zoom(factor, time) {
    this.show(time - (time - this.start) * factor, this.span * factor);
  }

  /** @param {number} part */
  pan(part) {
    this.show(this.start + part * this.span, this.span);
  }

  /**
   * Shows a stretch, with all that the property looks at from there.
   * @param {number} from
   * @param {number} until
   */
  goTo(from, until) {
    const [start, end] = [from - this.plot.reach[0], until + this.plot.reach[1]];
    const margin = Math.max((end - start) / 2, 15 * this.plot.gap);
    this.cursor = from;
    this.show(start - margin, end - start + 2 * margin);
  }

  /**
   * Goes to the next of some stretches from the cursor, or to the one before.
   * @param {[number, number][]} stretches
   * @param {1 | -1} way
   */
  stepTo(stretches, way) {
    const inTurn = way > 0 ? stretches : [...stretches].reverse();
    this.goTo(...(inTurn.find(([from]) => way * (from - this.cursor) > 0) ?? inTurn[0]));
  }

  /**
   * Moves the cursor to the next change of any lane, or to the one before.
   * @param {1 | -1} way
   */
  stepValue(way) {
    const changes = this.plot.lanes.flatMap(({ times }) => {
      const step = stepAt(times, this.cursor);
      return times.slice(Math.max(0, step - 1), step + 2).filter((time) => way * (time - this.cursor) > 0);
    });
    if (!changes.length) return;
    this.cursor = way > 0 ? Math.min(...changes) : Math.max(...changes);
    const isInView = this.cursor >= this.start && this.cursor <= this.start + this.span;
    if (!isInView) this.show(this.cursor - this.span / 2, this.span);
  }

  /** The sections that draw the same property on other logs. */
  otherRuns() {
    const alike = document.querySelectorAll(`section[data-property="${this.section.dataset.property}"]`);
    return [...alike].filter((other) => other !== this.section).slice(0, MAX_OVERLAID);
  }

  /** The index of the latest trigger before the middle of the view, or else of the first. */
  alignedTrigger() {
    return Math.max(0, stepAt(this.plot.triggers, this.start + this.span / 2));
  }

  /** The other runs that have so many triggers, each with the shift that puts its own on that one. */
  overlays() {
    const index = this.alignedTrigger();
    const plots = this.isOverlaid ? this.otherRuns().map(plotOf) : [];
    const aligned = plots.filter((plot) => index < plot.triggers.length);
    return aligned.map((plot) => ({ plot, shift: this.plot.triggers[index] - plot.triggers[index] }));
  }

  /**
   * The steps of a lane that are in view.
   * @param {Lane} lane
   * @param {Plot} plot
   */
  inView(lane, plot, shift = 0) {
    const first = Math.max(0, stepAt(lane.times, this.start - shift));
    const last = stepAt(lane.times, this.start + this.span - shift);
    return lane.times.slice(first, last + 1).map((time, offset) => {
      const step = first + offset;
      const [from, until] = [time + shift, (lane.times[step + 1] ?? plot.length) + shift];
      return { from, until, range: [lane.values[step] ?? []].flat(), verdict: lane.verdicts[step] };
    });
  }

  draw() {
    const overlays = this.overlays();
    const width = this.lanes[0]?.canvas.clientWidth;
    if (!width) return;
    const style = getComputedStyle(this.root);
    /** @param {string} name */
    const colour = (name) => style.getPropertyValue(`--${name}`);
    /** @param {number} time */
    const x = (time) => Math.max(-9, Math.min(width + 9, ((time - this.start) / this.span) * (width - 2) + 1));
    const property = this.plot.lanes.find((lane) => lane.depth === 0);
    for (const { lane, readout, ends, canvas } of this.lanes) {
      readout.textContent = valueText(lane, this.cursor);
      readout.classList.toggle("violated", lane.shaded && lane.verdicts[stepAt(lane.times, this.cursor)] === "f");
      const own = this.inView(lane, this.plot);
      const others = overlays.flatMap(({ plot, shift }) => {
        const alike = plot.lanes.filter((other) => lane.depth === null && other.depth === null && other.label === lane.label);
        return alike.map((other) => this.inView(other, plot, shift));
      });
      let [low, high] = lane.depth === null ? [Infinity, -Infinity] : [0, 0];
      for (const value of [own, ...others].flat().flatMap((step) => step.range).filter(Number.isFinite)) {
        [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
      /** @param {number} value */
      const y = (value) => {
        if (!Number.isFinite(value)) return value > 0 ? 1 : LANE_HEIGHT - 1;
        const belowTop = low < high ? (high / 2 - value / 2) / (high / 2 - low / 2) : 0.5;
        return INSET + belowTop * (LANE_HEIGHT - 2 * INSET);
      };
      const isBoolean = lane.depth !== null && !own.some((step) => step.range.some(Number.isFinite));
      [high, low].forEach((end, index) => {
        const text = lane.states || low > high ? "" : numberText(end, 5);
        ends[index].textContent = isBoolean ? ["true", "false"][index] : text;
      });

      [canvas.width, canvas.height] = [width * devicePixelRatio, LANE_HEIGHT * devicePixelRatio];
      const pen = canvas.getContext("2d");
      if (!pen) return;
      pen.scale(devicePixelRatio, devicePixelRatio);
      /**
       * Draws a path once, so that its overlaps are no darker.
       * @param {"fill" | "stroke"} how
       * @param {string} name
       * @param {number} alpha
       * @param {() => void} trace
       */
      const paint = (how, name, alpha, trace) => {
        pen.fillStyle = pen.strokeStyle = colour(name);
        pen.globalAlpha = alpha;
        pen.beginPath();
        trace();
        pen[how]();
      };
      /**
       * However short a stretch is, it is two pixels wide.
       * @param {{from: number, until: number}} stretch
       */
      const box = ({ from, until }, top = 0, foot = LANE_HEIGHT) =>
        pen.rect(x(from), top, Math.max(2, x(until) - x(from)), Math.max(1, foot - top));
      /**
       * @param {typeof own} steps
       * @param {string} name
       * @param {number} alpha
       */
      const line = (steps, name, alpha) => {
        const joined = steps.filter((step) => step.range.length === 2);
        paint("fill", name, alpha * 0.7, () => joined.forEach((step) => box(step, y(step.range[1]), y(step.range[0]))));
        paint("stroke", name, alpha, () => steps.forEach(({ from, until, range }, index) => {
          if (range.length !== 1) return;
          pen[steps[index - 1]?.range.length === 1 ? "lineTo" : "moveTo"](x(from), y(range[0]));
          pen.lineTo(Math.max(x(until), x(from) + 0.5), y(range[0]));
        }));
      };
      const judged = lane.depth === null && property ? this.inView(property, this.plot) : own;
      /** @param {string} verdict */
      const shade = (verdict) => () => judged.filter((step) => step.verdict === verdict).forEach((step) => box(step));
      paint("fill", "open", 1, shade("u"));
      // The cursor lies under the lines, or it would hide a spike that it points at.
      paint("fill", "undecided", 0.3, () => pen.rect(x(this.cursor) - 2.5, 0, 5, LANE_HEIGHT));
      if (lane.depth !== null) paint("fill", "faint", 0.6, () => pen.rect(0, y(0), width, 0.5));
      pen.lineWidth = 1.3;
      pen.lineJoin = "round";
      others.forEach((steps) => line(steps, "faint", Math.min(0.3, Math.max(0.03, 2 / others.length))));
      line(own, lane.depth === null ? "signal" : "text", 1);
      const failures = judged.filter((step) => lane.shaded && step.verdict === "f");
      paint("fill", "false", 0.25, () => failures.forEach((step) => box(step)));
      paint("fill", "violated", 1, () => failures.forEach(({ from, until }) => {
        pen.rect(x(from) - 3, LANE_HEIGHT - 4, x(until) - x(from) + 6, 4);
      }));
      paint("fill", "holds", 1, () => this.plot.triggers.forEach((time) => box({ from: time, until: time }, 0, 7)));
    }
    this.drawAxis(width, overlays.length);
  }

  /**
   * @param {number} width
   * @param {number} overlaid
   */
  drawAxis(width, overlaid) {
    const { plot, start, span, cursor } = this;
    const least = (span * (plot.style === "date" ? 150 : 90)) / width;
    const power = 10 ** Math.floor(Math.log10(least));
    const sixtieths = plot.style === "seconds" || least < 10 ? [] : [15, 30, 60, 300, 900, 3600, 21600, 86400];
    const step = [...sixtieths, power, 2 * power, 5 * power].find((one) => one >= least) ?? 10 * power;
    this.axis.replaceChildren();
    const first = start + ((step - ((plot.origin + start) % step)) % step);
    for (let tick = 0; first + tick * step <= start + span; tick++) {
      const time = first + tick * step;
      add(this.axis, "span", "", timeText(plot, time, step)).style.left = `${(100 * (time - start)) / span}%`;
    }
    /** @param {number} time */
    const text = (time) => timeText(plot, time, span / 1000);
    const violation = plot.violations.findIndex(([from, until]) => from <= cursor && cursor < Math.max(until, from + 1e-9));
    const trigger = plot.triggers.indexOf(cursor);
    this.status.textContent = [
      `${text(start)} to ${text(start + span)}`,
      `values at ${text(cursor)}`,
      violation >= 0 && `violation ${violation + 1} of ${plot.violations.length} listed`,
      trigger >= 0 && `trigger ${trigger + 1} of ${plot.triggers.length} listed`,
      this.isOverlaid && `${overlaid} other ${overlaid === 1 ? "run" : "runs"}, aligned at trigger ${this.alignedTrigger() + 1}`,
    ].filter(Boolean).join(" · ");
  }
}

/** @param {Element | null} section */
function explore(section) {
  if (section instanceof HTMLElement && section.matches("section:not(.explored)")) new Explorer(section);
  return section?.querySelector(".explorer");
}

// A page has up to 300 plots, so each is built as it comes near.
const watcher = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && explore(entry.target)),
  { rootMargin: "600px" },
);
document.querySelectorAll("section").forEach((section) => watcher.observe(section));
explore(document.querySelector("section"));

/** Hands the keyboard to the plot that a link leads to. */
function followLink() {
  const explorer = explore(document.getElementById(location.hash.slice(1)));
  if (explorer instanceof HTMLElement) explorer.focus({ preventScroll: true });
}
addEventListener("hashchange", followLink);
followLink();

// A cell without a plot gives the command that draws it. The arrow keys move along a row.
const commands = document.getElementById("commands");
document.querySelectorAll(".matrix .cells").forEach((row, property) => {
  const cells = [...row.querySelectorAll("a")];
  cells[0].tabIndex = 0;
  const answer = add(row.parentElement ?? row, "pre", "command");
  /** @param {HTMLAnchorElement} cell */
  const choose = (cell) => {
    if (cell.href || !commands) return answer.replaceChildren();
    /** @type {{start: string, logs: string[], properties: string[]}} */
    const { start, logs, properties } = JSON.parse(commands.textContent ?? "");
    answer.textContent = `${cell.title}\n${start} ${logs[cells.indexOf(cell)]} ${properties[property]}`;
  };
  row.addEventListener("focusin", ({ target }) => target instanceof HTMLAnchorElement && choose(target));
  row.addEventListener("click", ({ target }) => target instanceof HTMLAnchorElement && choose(target));
  row.addEventListener("keydown", (event) => {
    const way = event instanceof KeyboardEvent && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = way && cells[cells.findIndex((cell) => cell === event.target) + way];
    if (!next) return;
    if (!next.hasAttribute("tabindex") && !next.href) next.tabIndex = -1;
    next.focus();
  });
});
