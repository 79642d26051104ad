// Playing, pausing and keeping the place. Times are seconds of the recording, at any speed.

// Each Jupyter output loads its own copy of this script, so what they share is on the window.
const shared = (window.pcgSound ??= (() => {
  const state = { context: null, playing: null };
  document.addEventListener("play", ({ target }) => silenceAllBut(target), true);
  return state;
})());

function silenceAllBut(owner) {
  if (shared.playing !== owner) shared.playing?.pause();
  shared.playing = owner;
}

class Transport {
  sound = null;
  speed = 1;
  pitch = 1;
  loop = null; // [start, end]
  waiting = false; // for a long sound to be made ready
  #request = null; // the press of Play that is being served
  #place = 0;
  #since = 0;
  #node = null;
  #made = new WeakMap();

  constructor(onChange) {
    this.onChange = onChange;
  }

  get playing() {
    return this.#request !== null;
  }

  get duration() {
    return this.sound ? this.sound.samples.length / this.sound.fs : 0;
  }

  get position() {
    if (!this.#node) return this.#place;
    const reached = this.#place + (shared.context.currentTime - this.#since) * this.speed;
    if (!this.loop) return Math.min(reached, this.duration);
    const [start, end] = this.loop;
    return start + ((reached - start) % (end - start));
  }

  async play() {
    if (this.playing || !this.sound) return;
    silenceAllBut(this);
    // An iPhone's silent switch mutes Web Audio unless the page calls it playback. While the
    // microphone is open the session has another type, and changing that would end the take.
    if (navigator.audioSession?.type === "auto") navigator.audioSession.type = "playback";
    const context = (shared.context ??= new AudioContext());
    context.resume();
    const request = (this.#request = {});
    const buffer = await this.#buffer(() => {
      if (this.#request !== request) return false;
      this.waiting = true;
      this.onChange();
      return true;
    });
    if (this.#request !== request) return;
    this.waiting = false;
    const [start, end] = this.loop ?? [0, this.duration];
    if (this.#place < start || this.#place >= end) this.#place = start;
    const node = (this.#node = new AudioBufferSourceNode(context, {
      buffer,
      loop: this.loop !== null,
      loopStart: start / this.speed,
      loopEnd: end / this.speed,
    }));
    node.onended = () => {
      if (this.#node !== node) return;
      this.pause();
      this.change({}, 0);
    };
    node.connect(context.destination);
    node.start(0, this.#place / this.speed);
    this.#since = context.currentTime;
    this.onChange();
  }

  pause() {
    this.#place = this.position;
    this.#node?.stop();
    this.#node?.disconnect();
    this.#node = this.#request = null;
    this.waiting = false;
    this.onChange();
  }

  // Take another sound, speed, pitch or loop, and carry on from the same place or a given one.
  change(settings, place = this.position) {
    const wasPlaying = this.playing;
    this.pause();
    const wasWhole = this.loop?.[0] === 0 && this.loop[1] === this.duration;
    Object.assign(this, wasWhole ? { loop: [0, Infinity] } : {}, settings);
    this.#place = Math.min(Math.max(place, 0), this.duration);
    if (this.loop) {
      const [start, end] = [this.loop[0], Math.min(this.loop[1], this.duration)];
      this.loop = end - start > 0.02 ? [start, end] : null;
    }
    if (wasPlaying) this.play();
    this.onChange();
  }

  async #buffer(goOn) {
    const { sound, speed, pitch } = this, made = this.#made.get(sound);
    if (made?.speed === speed && made.pitch === pitch) return made.buffer;
    const ready = await playable(sound.samples, sound.fs, speed, pitch, goOn);
    if (!ready) return null;
    const buffer = new AudioBuffer({ length: ready.samples.length, sampleRate: ready.rate });
    buffer.copyToChannel(ready.samples, 0);
    this.#made.set(sound, { speed, pitch, buffer });
    return buffer;
  }
}
