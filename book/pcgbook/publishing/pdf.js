// Run in the joined pages before they are printed: open what is folded, and still what moves.
async () => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const note = (text) => Object.assign(document.createElement("p"), { className: "still", textContent: text });
  const frame = () => new Promise(requestAnimationFrame);

  for (const fold of all("details")) fold.open = true;
  for (const switcher of all("details.hide > summary")) switcher.textContent = "Solution in code";
  await window.MathJax?.startup?.promise;
  // A player has no duration until its sounds are unpacked, and hides if there are none.
  const loading = () => all(".pcg-player:not([hidden]) .pcg-track").some((track) => !+track.ariaValueMax);
  for (let waited = 0; loading() && waited < 600; waited++) await frame();

  for (const controls of all(".pcg-controls")) {
    const settings = all("label", controls).map((label) => {
      const value = label.querySelector("output, option:checked")?.textContent ?? "";
      return `${label.firstChild.textContent}: ${value}`;
    });
    controls.replaceWith(note(`Widget, shown at one setting. ${settings.join(" · ")}`));
  }
  // On paper the quiz is taken by eye, and its answers wait at the end of the chapter.
  for (const quiz of all(".pcg-quiz-host")) {
    const { sounds, answers, choices } = JSON.parse(quiz.querySelector("script").textContent);
    const pictures = all(".pcg-names button", quiz).map((name) => {
      name.click();
      const heart = document.createElement("figure"), src = quiz.querySelector("canvas").toDataURL();
      heart.append(note(`${name.textContent} (simulated)`), Object.assign(new Image(), { src }));
      return heart;
    });
    quiz.replaceChildren(note("On paper, name each heart by eye. The answers are at the end of the chapter."), ...pictures);
    const key = Object.assign(document.createElement("div"), { className: "quiz-answers" });
    key.append(
      Object.assign(document.createElement("h3"), { textContent: "Answers to the listening quiz" }),
      ...answers.map((answer, n) => note(`${sounds[n].name}: ${answer}. It has ${choices[answer].sounds_like}.`)),
    );
    quiz.closest("article").append(key);
  }
  all(".pcg-sounds").forEach((sounds) => sounds.remove());
  for (const player of all(".pcg-listen .pcg-player")) {
    const [drawn, ...others] = all(".pcg-names > *", player).map((name) => name.textContent);
    const more = others.length ? ` The player also has: ${others.join(" · ")}.` : "";
    player.firstChild.replaceWith(note(`Sound: ${drawn}.${more}`));
  }
  all("button, select, input, audio, .pcg-cursor, .pcg-help").forEach((control) => control.remove());

  // Chromium would store a WebP picture with no loss, at many times its size. It keeps a JPEG.
  await Promise.allSettled(all("img").map((picture) => picture.decode()));
  for (const picture of all("img[src^='data:image/webp'], .pcg-track canvas")) {
    const [width, height] = [picture.naturalWidth ?? picture.width, picture.naturalHeight ?? picture.height];
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = canvas.getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, width, height);
    pen.drawImage(picture, 0, 0);
    const still = Object.assign(new Image(), { src: canvas.toDataURL("image/jpeg", 0.9), alt: picture.alt ?? "" });
    await still.decode();
    picture.replaceWith(still);
  }

  // Paper does not scroll, so what is wider than its column is made smaller.
  await document.fonts.ready;
  for (const wide of all("mjx-container[display], table")) {
    const room = wide.parentElement.clientWidth, needed = Math.max(wide.scrollWidth, wide.offsetWidth);
    if (needed > room + 1) wide.style.zoom = room / needed;
  }
}
