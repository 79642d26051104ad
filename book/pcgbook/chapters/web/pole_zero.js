// Poles and zeros to drag, for Jupyter and the site. Each root stands for a conjugate pair.

const POLES_HELP =
  "Drag a pole (×) or a zero (○), and press Play. Keys, once Tab has reached one: " +
  "← → change its frequency and ↑ ↓ its radius, finer with Shift.";
const MOST_GAIN = 4; // at any frequency, as played: the ear is far keener above the heart's pitch
const ON_TOP = 0.07; // a pole this near to a zero is drawn inside its ring

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const within = (value, least, most) => Math.min(Math.max(value, least), most);
const unstable = ({ kind, radius }) => kind === "Pole" && radius >= 1;

// The distances to the zeros, multiplied together, over those to the poles.
function gainAt(roots, hertz, fs) {
  return roots.reduce((gain, { kind, radius, hertz: own }) => {
    const [near, far] = [hertz - own, hertz + own].map((apart) => {
      const angle = (2 * Math.PI * apart) / fs;
      return Math.hypot(1 - radius * Math.cos(angle), radius * Math.sin(angle));
    });
    return kind === "Zero" ? gain * near * far : gain / (near * far);
  }, 1);
}

// One second-order section for each pair.
function filterBy(roots, samples, fs) {
  return roots.reduce((x, { kind, radius, hertz }) => {
    const y = new Float64Array(x.length), [past, sign] = kind === "Zero" ? [x, 1] : [y, -1];
    const c1 = -2 * radius * Math.cos((2 * Math.PI * hertz) / fs), c2 = radius ** 2;
    for (let n = 0; n < x.length; n++) {
      y[n] = x[n] + sign * (c1 * (past[n - 1] ?? 0) + c2 * (past[n - 2] ?? 0));
    }
    return y;
  }, samples);
}

// What `Player.load` takes: as `pack` in player.py, on samples that `unpack` gave.
async function repack(samples) {
  const bytes = new Uint8Array(2 * samples.length);
  samples.forEach((sample, n) => {
    const step = Math.round(2048 * sample) - Math.round(2048 * (samples[n - 1] ?? 0));
    const folded = (step << 1) ^ (step >> 31);
    bytes[n] = folded, bytes[samples.length + n] = folded >> 8;
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  const packed = new Uint8Array(await new Response(stream).arrayBuffer());
  return btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
}

// Only numbers and our own words go into these.
const svgText = (x, y, words, anchor = "middle") =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const svgCurve = (name, heights) => {
  const points = heights.map((y, n) => `${36 + (290 * n) / (heights.length - 1)},${y}`);
  return `<polyline class="${name}" points="${points.join(" ")}"/>`;
};

class PoleZero {
  #timer = null;

  // `setup` comes from `explore_poles` in pole_zero.py.
  constructor(host, { sound, poles, zeros, reach }) {
    Object.assign(this, { sound, reach, fs: sound.fs, samples: unpack(sound.samples) });
    const box = add(host, "div", { role: "group", ariaLabel: "Poles and zeros of a filter" });
    box.className = "pcg-poles tex2jax_ignore mathjax_ignore";
    box.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the keys
    add(box, "p", { className: "pcg-how", textContent: POLES_HELP });
    const panels = add(box, "div", { className: "pcg-panels" });
    this.plane = add(panels, "div", { className: "pcg-plane" });
    this.circle = add(this.plane, "div", { role: "img", ariaLabel: "The unit circle" });
    this.plots = add(panels, "div", { className: "pcg-plots", role: "img" });
    const row = add(box, "div", { className: "pcg-row" });
    const reset = add(row, "button", { textContent: "Reset" });
    this.places = add(row, "span", { className: "pcg-places" });
    this.status = add(box, "p", { role: "status" });
    this.player = new Player(add(box, "div", { className: "pcg-sounds" }));

    this.roots = Object.entries({ Pole: poles, Zero: zeros }).flatMap(([kind, pairs]) =>
      pairs.map(([radius, hertz], n) => {
        const name = pairs.length > 1 ? `${kind} ${n + 1}` : kind;
        const root = { kind, name, radius, hertz, start: { radius, hertz } };
        root.handles = [{ role: "slider", tabIndex: 0, ariaLabel: name }, {}].map((properties) =>
          add(this.plane, "div", { className: "pcg-handle", ...properties }),
        );
        root.handles[0].onkeydown = (event) => this.#press(root, event);
        return root;
      }),
    );
    reset.onclick = () => {
      for (const root of this.roots) Object.assign(root, root.start);
      this.#show();
    };
    this.#followPointer();
    this.#show();
  }

  close() {
    clearTimeout(this.#timer);
    this.player.close();
  }

  // The roots that make the filter. A zero cancels one pole that is in the very same place.
  get #acting() {
    const left = new Set(this.roots);
    for (const pole of this.roots.filter(({ kind }) => kind === "Pole")) {
      const zero = [...left].find((root) => root.kind === "Zero" && this.#apart(root, pole) < 1e-9);
      if (zero) [pole, zero].forEach((root) => left.delete(root));
    }
    return [...left];
  }

  get #stable() {
    return !this.#acting.some(unstable);
  }

  // The upper root of a pair, as a point of the complex plane.
  #point({ radius, hertz }) {
    const angle = (2 * Math.PI * hertz) / this.fs;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  }

  #apart(one, other) {
    const [[x, y], [u, v]] = [this.#point(one), this.#point(other)];
    return Math.hypot(x - u, y - v);
  }

  // The nearest of `others` that is drawn on top of `root`, where one is an unstable pole and one a zero.
  #nearMiss(root, others) {
    return others
      .filter((other) => other.kind !== root.kind && [root, other].some(unstable))
      .filter((other) => this.#apart(root, other) < ON_TOP)
      .sort((a, b) => this.#apart(root, a) - this.#apart(root, b))[0];
  }

  #followPointer() {
    const { plane } = this;
    let held = null;
    const under = ({ clientX, clientY }) => {
      const { left, top, width } = plane.getBoundingClientRect(); // 2.8 radii across
      return [2.8 * ((clientX - left) / width - 0.5), Math.abs(2.8 * ((clientY - top) / width - 0.5))];
    };
    plane.onpointerdown = (event) => {
      if (event.button || !event.target.matches(".pcg-handle")) return;
      // Handles are a finger wide and may overlap, so the nearest root wins.
      const [x, y] = under(event);
      const away = (root) => Math.hypot(this.#point(root)[0] - x, this.#point(root)[1] - y);
      held = this.roots.reduce((best, root) => (away(root) < away(best) ? root : best));
      event.preventDefault();
      held.handles[0].focus({ preventScroll: true });
      plane.setPointerCapture(event.pointerId);
    };
    plane.onpointermove = (event) => {
      if (!held) return;
      const [x, y] = under(event), radius = Math.hypot(x, y);
      const snaps = held.kind === "Zero" && Math.abs(radius - 1) < 0.03;
      this.#move(held, snaps ? 1 : radius, (Math.atan2(y, x) * this.fs) / (2 * Math.PI));
      // No hand can hit a root exactly. A stable pole is left alone: just inside a zero, it makes a notch.
      const target = this.#nearMiss(held, this.roots);
      if (target) Object.assign(held, { radius: target.radius, hertz: target.hertz });
      this.#show();
    };
    plane.onpointerup = plane.onpointercancel = () => (held = null);
  }

  #press(root, event) {
    const way = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, 0], ArrowDown: [-1, 0] }[event.key];
    if (!way || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    const [out, round] = event.shiftKey ? [0.01, this.fs / 1000] : [0.05, this.fs / 100];
    this.#move(root, root.radius + way[0] * out, root.hertz + way[1] * round);
    this.#show();
  }

  // Places are rounded, so that the numbers on the screen are the filter's own.
  #rounded({ radius, hertz }) {
    return {
      radius: within(Math.round(100 * radius) / 100, 0, this.reach),
      hertz: (within(Math.round((1000 * hertz) / this.fs), 0, 500) * this.fs) / 1000,
    };
  }

  // A root may have started between the rounded places, and another must still be able to meet it.
  #move(root, radius, hertz) {
    const wanted = this.#rounded({ radius, hertz });
    const meets = (other) => other.kind !== root.kind && this.#apart(this.#rounded(other), wanted) === 0;
    const place = (wanted.radius > 0 && this.roots.find(meets)) || wanted;
    Object.assign(root, { radius: place.radius, hertz: place.hertz });
  }

  #show() {
    const { roots, fs } = this, number = (value) => +value.toFixed(3);
    const place = ({ radius, hertz }) => `radius ${radius}, ${number(hertz)} Hz`;
    let marks = "";
    for (const root of roots) {
      const [x, y] = this.#point(root).map((part) => 100 * part);
      root.handles.forEach(({ style }, mirrored) => {
        const down = mirrored ? y : -y;
        Object.assign(style, { left: `${50 + x / 2.8}%`, top: `${50 + down / 2.8}%` });
        marks += root.kind === "Pole"
          ? `<path class="pcg-pole" d="M${x - 6} ${down - 6}l12 12m0 -12l-12 12"/>`
          : `<circle class="pcg-zero" cx="${x}" cy="${down}" r="7"/>`;
      });
      const range = { ariaValueMin: 0, ariaValueMax: fs / 2, ariaValueNow: root.hertz };
      Object.assign(root.handles[0], range, { ariaValueText: place(root) });
    }
    this.places.textContent = roots.map((root) => `${root.name}: ${place(root)}.`).join(" ");
    this.circle.innerHTML = `<svg viewBox="-140 -140 280 280">
      <circle class="pcg-disc" r="100"/><path class="pcg-grid" d="M-104 0H104M0 -104V104"/>
      ${svgText(108, 16, "0 Hz", "start")}${svgText(0, -112, `${number(fs / 4)} Hz`)}
      ${svgText(-105, 16, number(fs / 2), "end")}${marks}</svg>`;

    const acting = this.#acting;
    const gains = Array.from({ length: 501 }, (_, k) => gainAt(acting, (k * fs) / 1000, fs));
    const ring = [...filterBy(acting, Float64Array.from({ length: 101 }, (_, n) => +!n), fs)];
    const tallest = largest(ring), top = number((gains.indexOf(largest(gains)) * fs) / 1000);
    const response = this.#stable
      ? svgCurve("pcg-gain", gains.map((gain) => 80 - within(20 * Math.log10(gain), -60, 60)))
      : svgText(181, 65, "Unstable: no steady response");
    const shape = gains.every((gain) => gain === gains[0]) ? "flat" : `highest at ${top} Hz`;
    this.plots.ariaLabel = this.#stable
      ? `The gain, which is ${shape}, and the impulse response, which dies away`
      : "The impulse response, which never dies away";
    this.plots.innerHTML = `<svg viewBox="0 0 345 280">
      <path class="pcg-grid" d="M36 20V140H326M36 40H326M36 80H326M36 120H326M36 196V256M36 226H326"/>
      ${svgText(36, 13, "Gain (dB)", "start")}
      ${[40, 0, -40].map((db) => svgText(31, 84 - db, db, "end")).join("")}
      ${[0, 1, 2, 3, 4, 5].map((k) => svgText(36 + 58 * k, 154, number((k * fs) / 10))).join("")}
      ${svgText(181, 168, "Frequency (Hz)")}${response}
      ${svgText(36, 189, `Impulse response (largest value ${+tallest.toPrecision(2)})`, "start")}
      ${svgCurve("pcg-ring", ring.map((value) => 226 - (30 * value) / tallest))}
      ${svgText(36, 270, 0)}${svgText(181, 270, "Samples")}${svgText(326, 270, 100)}</svg>`;

    // A drag sends many moves, and the sound would stutter if it followed each.
    this.#timer ??= setTimeout(() => this.#sound(), 150);
  }

  // An unstable filter is never run on the sound, and a stable one never tops the original's peak.
  async #sound() {
    const x = await this.samples, { fs, sound } = this, roots = this.#acting;
    this.#timer = null;
    let y = new Float64Array(x.length);
    let words = "Unstable: a pole is on or outside the circle. The filtered sound is muted to protect your ears.";
    if (this.#stable) {
      const grid = Array.from({ length: 501 }, (_, k) => (k * fs) / 1000);
      const gains = [...grid, ...roots.map((root) => root.hertz)].map((hertz) => gainAt(roots, hertz, fs));
      const raw = filterBy(roots, x, fs);
      const cut = Math.max(1, largest(gains) / MOST_GAIN, largest(raw) / largest(x) || 0);
      const decibels = Math.round(20 * Math.log10(cut));
      y = raw.map((sample) => sample / cut);
      words = decibels ? `Stable. The filtered sound is turned down by ${decibels} dB to protect your ears.` : "Stable.";
    } else if (roots.some((root) => this.#nearMiss(root, roots))) {
      words += " A zero only just misses it, so the ringing starts faint, but it never dies away.";
    }
    const cancelled = this.roots.filter((root) => !roots.includes(root)).map((root) => root.name);
    if (cancelled.length) words = `${new Intl.ListFormat("en-GB").format(cancelled)} cancel. ${words}`;
    if (this.status.textContent !== words) this.status.textContent = words;
    this.status.classList.toggle("pcg-unstable", !this.#stable);
    await this.player.load([{ ...sound, name: "Filtered", samples: await repack(y) }, sound]);
  }
}

// As an anywidget.
function renderPoles({ model, el }) {
  const widget = new PoleZero(el, model.get("setup"));
  add(el, "em", { className: "tex2jax_ignore", textContent: model.get("caption") });
  return () => widget.close();
}

// On the site.
document.addEventListener("DOMContentLoaded", () => {
  for (const host of document.querySelectorAll(".pcg-poles-host > div")) {
    new PoleZero(host, JSON.parse(host.querySelector("script").textContent));
  }
});
