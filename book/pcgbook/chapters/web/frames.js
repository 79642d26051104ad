// The static site: its players, and its widgets, which move over frames drawn at build time.

const stored = (node) => JSON.parse(node.querySelector("script").textContent);

// An upright line over a picture, in a box of the picture's own size.
function addPointer(image) {
  const [box, line] = ["pcg-pointed", "pcg-pointer"].map((className) =>
    Object.assign(document.createElement("div"), { className }),
  );
  image.replaceWith(box);
  box.append(image, line);
  return line;
}

function connectWidget(widget) {
  const { frames, files } = stored(widget);
  const inputs = [...widget.querySelectorAll(".pcg-controls :is(input, select)")];
  const player = new Player(widget.querySelector(".pcg-sounds"));
  const pointed = Object.values(frames).some((frame) => frame.pointer !== null);
  const pointer = pointed && addPointer(widget.querySelector("img"));

  function update() {
    for (const slider of inputs.filter((input) => input.type === "range")) {
      const name = JSON.parse(slider.dataset.names)[slider.value];
      slider.nextElementSibling.textContent = slider.ariaValueText = name;
    }
    const frame = frames[inputs.map((input) => input.value).join(",")];
    widget.querySelector("img").src = files[frame.image];
    widget.querySelector(".pcg-note").textContent = frame.note;
    if (pointer) {
      pointer.hidden = frame.pointer === null;
      Object.assign(pointer.style, frame.pointer);
    }
    player.load(frame.sounds.map((sound) => ({ ...sound, samples: files[sound.samples] })));
  }

  for (const input of inputs) input.addEventListener("input", update);
  update();
}

document.addEventListener("DOMContentLoaded", () => {
  for (const host of document.querySelectorAll(".pcg-listen")) new Player(host).load(stored(host));
  document.querySelectorAll(".pcg-widget").forEach(connectWidget);
});
