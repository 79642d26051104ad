// The listening quiz, for Jupyter and the site. The question is about the heart in the player.

class Quiz {
  #at = 0;

  // `setup` comes from `listening_quiz` in quiz.py.
  constructor(host, { sounds, answers, choices }) {
    this.choices = choices;
    this.hearts = sounds.map((sound, n) => ({ sound, answer: answers[n], tried: [], named: false }));
    const box = add(host, "div", { role: "group", ariaLabel: "Listening quiz" });
    box.className = "pcg-quiz tex2jax_ignore mathjax_ignore";
    box.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the keys
    this.player = new Player(box, (at) => {
      this.#at = at;
      this.#show();
    });

    this.question = add(box, "p", { className: "pcg-question" });
    this.row = add(box, "div", { className: "pcg-row pcg-choices", role: "group" });
    this.buttons = Object.keys(choices).map((choice) =>
      add(this.row, "button", { value: choice, onclick: () => this.#answer(choice) }),
    );
    this.status = add(box, "p", { role: "status" });
    const bottom = add(box, "div", { className: "pcg-row" });
    this.onward = add(bottom, "button", { onclick: () => this.#goOn() });
    this.score = add(bottom, "span");
    this.#show();
    this.#load();
  }

  close() {
    this.player.close();
  }

  get #finished() {
    return this.hearts.every((heart) => heart.named);
  }

  // The shading would give a heart away, so it comes only once the heart is named.
  #load() {
    return this.player.load(
      this.hearts.map(({ sound, named }) =>
        named ? { ...sound, name: `${sound.name} ✓` } : { ...sound, marks: [] },
      ),
    );
  }

  #answer(choice) {
    const heart = this.hearts[this.#at];
    if (heart.named) return;
    heart.tried.push(choice);
    heart.named = choice === heart.answer;
    this.#show();
    if (heart.named) this.#load();
  }

  // To the next heart that has no name yet, or back to the start.
  async #goOn() {
    if (this.#finished) {
      for (const heart of this.hearts) Object.assign(heart, { tried: [], named: false });
      await this.#load();
      return this.player.choose(0);
    }
    let next = this.#at;
    do next = (next + 1) % this.hearts.length;
    while (this.hearts[next].named);
    this.player.choose(next);
  }

  #verdict({ answer, tried, named }) {
    const last = tried.at(-1);
    if (!last) return "";
    const { sounds_like: soundsLike } = this.choices[last];
    if (named) return `Right: ${last}. It has ${soundsLike}. The picture now shades each sound.`;
    return `Not ${last}. That would have ${soundsLike}. Try again, and ${this.choices[answer].hint}.`;
  }

  #show() {
    const { hearts } = this, heart = hearts[this.#at];
    this.question.textContent = this.row.ariaLabel = `${heart.sound.name}: what do you hear?`;
    for (const button of this.buttons) {
      const right = button.value === heart.answer, tried = heart.tried.includes(button.value);
      button.textContent = tried ? `${button.value} ${right ? "✓" : "✗"}` : button.value;
      button.className = tried ? (right ? "pcg-right" : "pcg-wrong") : "";
      button.ariaDisabled = heart.named; // `disabled` would take the keyboard's place away
    }
    const words = this.#verdict(heart);
    if (this.status.textContent !== words) this.status.textContent = words;
    this.status.className = words && (heart.named ? "pcg-right" : "pcg-wrong");

    const named = hearts.filter((each) => each.named);
    const atOnce = named.filter((each) => each.tried.length === 1);
    this.score.textContent =
      `${named.length} of ${hearts.length} named` + (named.length ? `, ${atOnce.length} at the first try.` : ".");
    this.onward.textContent = this.#finished ? "Start again" : "Next heart";
  }
}

// As an anywidget.
function renderQuiz({ model, el }) {
  const quiz = new Quiz(el, model.get("setup"));
  return () => quiz.close();
}

// On the site.
document.addEventListener("DOMContentLoaded", () => {
  for (const host of document.querySelectorAll(".pcg-quiz-host")) {
    new Quiz(host, JSON.parse(host.querySelector("script").textContent));
  }
});
