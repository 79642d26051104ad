// The player's buttons, pointer and keys. The same class serves Jupyter and the site.

// A reader's own words are only ever set as text.
function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const KEYS_HELP =
  "Click to seek, drag to loop. Keys: space plays, ← → seek, ↑ ↓ switch sound, " +
  "[ and ] set the loop, Esc ends it.";

class Player {
  #sounds = [];
  #chosen = 0;
  #loads = 0;
  #dragged = null;
  #frame = 0;

  // `onChoose` is told the number of each sound that is switched to.
  constructor(host, onChoose = () => {}) {
    this.onChoose = onChoose;
    const transport = (this.transport = new Transport(() => this.#show()));
    const root = (this.root = add(host, "div", { role: "group", ariaLabel: "Sound player" }));
    root.className = "pcg-player tex2jax_ignore mathjax_ignore";
    root.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the keys

    const top = add(root, "div", { className: "pcg-row" });
    this.button = add(top, "button", { className: "pcg-play", onclick: () => this.#toggle() });
    this.names = add(top, "div", { className: "pcg-names", role: "group", ariaLabel: "Sounds" });

    const track = (this.track = add(root, "div", { className: "pcg-track", role: "slider" }));
    Object.assign(track, { tabIndex: 0, ariaLabel: "Position", ariaValueMin: 0, title: KEYS_HELP });
    this.canvas = add(track, "canvas");
    this.region = add(track, "div", { className: "pcg-region" });
    this.cursor = add(track, "div", { className: "pcg-cursor" });
    this.#followPointer();
    track.onkeydown = (event) => this.#press(event);

    const bottom = add(root, "div", { className: "pcg-row" });
    this.looper = add(bottom, "button", { textContent: "Loop" });
    this.looper.onclick = () =>
      transport.change({ loop: transport.loop ? null : [0, transport.duration] });
    const menus = {
      speed: ["Speed", { "Full speed": 1, "Half speed": 0.5, "Quarter speed": 0.25 }],
      pitch: ["Pitch", { "True pitch": 1, "1 octave up": 2, "2 octaves up": 4 }],
    };
    for (const [setting, [ariaLabel, options]] of Object.entries(menus)) {
      const menu = add(bottom, "select", { ariaLabel });
      menu.append(...Object.entries(options).map(([name, value]) => new Option(name, value)));
      menu.onchange = () => transport.change({ [setting]: +menu.value });
    }
    this.key = add(bottom, "span", { className: "pcg-key" });
    add(root, "div", { className: "pcg-help", textContent: KEYS_HELP });

    this.watcher = new ResizeObserver(() => this.#draw());
    this.watcher.observe(track);
    this.#show();
  }

  // Take new sounds, as `describe_sounds` in player.py gives them. Playing carries on.
  async load(described) {
    const load = ++this.#loads;
    const sounds = await Promise.all(
      described.map(async (sound) => ({ ...sound, samples: await unpack(sound.samples) })),
    );
    if (load !== this.#loads) return;
    this.#sounds = sounds;
    this.root.hidden = !sounds.length;
    this.names.replaceChildren();
    sounds.forEach(({ name }, at) => {
      if (sounds.length > 1) add(this.names, "button", { textContent: name, onclick: () => this.choose(at) });
      else add(this.names, "span", { textContent: name });
    });
    if (sounds.length) this.choose(Math.min(this.#chosen, sounds.length - 1));
    else this.transport.pause();
  }

  close() {
    this.transport.pause();
    this.watcher.disconnect();
  }

  choose(at) {
    const sound = this.#sounds[(this.#chosen = at)];
    this.names.querySelectorAll("button").forEach((name, n) => (name.ariaPressed = n === at));
    this.key.replaceChildren();
    for (const [label, colour] of new Map(sound.marks.map((mark) => [mark[0], mark[3]]))) {
      add(this.key, "span", { textContent: label }).style.borderColor = colour;
    }
    add(this.key, "em", { textContent: sound.source });
    this.transport.change({ sound });
    this.#draw();
    this.onChoose(at);
  }

  #toggle() {
    if (this.transport.playing) this.transport.pause();
    else this.transport.play();
  }

  #followPointer() {
    const { track, transport } = this;
    let pressed = null;
    const time = ({ clientX }) => {
      const { left, width } = track.getBoundingClientRect();
      return Math.min(Math.max((clientX - left) / width, 0), 1) * transport.duration;
    };
    track.onpointerdown = (event) => {
      if (event.button) return;
      pressed = event;
      track.setPointerCapture(event.pointerId);
    };
    track.onpointermove = (event) => {
      if (!pressed || (!this.#dragged && Math.abs(event.clientX - pressed.clientX) < 5)) return;
      this.#dragged = [time(pressed), time(event)].sort((a, b) => a - b);
      this.#show();
    };
    track.onpointercancel = () => {
      pressed = this.#dragged = null;
      this.#show();
    };
    track.onpointerup = (event) => {
      const loop = this.#dragged;
      if (!pressed) return;
      pressed = this.#dragged = null;
      if (!loop) return this.#seek(time(event));
      transport.change({ loop }, loop[0]);
      transport.play();
    };
  }

  // Seeking to a place outside the loop ends it.
  #seek(wanted) {
    const { loop, duration } = this.transport, place = Math.min(Math.max(wanted, 0), duration);
    this.transport.change({ loop: loop && place >= loop[0] && place <= loop[1] ? loop : null }, place);
  }

  #press(event) {
    const { transport } = this, { position, duration, loop } = transport;
    const step = duration / (event.shiftKey ? 200 : 40), count = this.#sounds.length;
    const [start, end] = loop ?? [0, duration];
    const action = {
      " ": () => this.#toggle(),
      Enter: () => this.#toggle(),
      ArrowLeft: () => this.#seek(position - step),
      ArrowRight: () => this.#seek(position + step),
      Home: () => this.#seek(0),
      End: () => this.#seek(duration),
      ArrowUp: () => this.choose((this.#chosen + count - 1) % count),
      ArrowDown: () => this.choose((this.#chosen + 1) % count),
      "[": () => transport.change({ loop: [position, end] }),
      "]": () => transport.change({ loop: [start, position] }, start),
      Escape: () => transport.change({ loop: null }),
    }[event.key];
    if (!action || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  #draw() {
    if (this.transport.sound) drawPicture(this.canvas, this.transport.sound);
  }

  #show() {
    const { playing, position, duration, loop } = this.transport;
    const share = (time) => `${(100 * time) / (duration || 1)}%`, region = this.#dragged ?? loop;
    const word = this.transport.waiting ? "Wait…" : playing ? "Pause" : "Play";
    if (this.button.textContent !== word) this.button.textContent = word;
    this.looper.ariaPressed = loop !== null;
    this.cursor.style.left = share(position);
    this.region.hidden = !region;
    if (region) {
      Object.assign(this.region.style, { left: share(region[0]), width: share(region[1] - region[0]) });
    }
    this.track.ariaValueMax = duration.toFixed(2);
    this.track.ariaValueNow = position.toFixed(2);
    // Fixed while it plays, or a screen reader would talk over the heart.
    this.track.ariaValueText = playing ? "playing" : `${position.toFixed(2)} seconds`;
    cancelAnimationFrame(this.#frame);
    if (playing) this.#frame = requestAnimationFrame(() => this.#show());
  }
}
