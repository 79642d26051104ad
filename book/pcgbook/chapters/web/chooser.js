// An anywidget that hands a file to the notebook's Python. It goes in pieces, because a Jupyter
// server drops any message of over 10 MiB and says nothing.

const PIECE_BYTES = 2 ** 20;

export default {
  render({ model, el }) {
    // No `accept` list: the content decides, and a phone may give a memo any ending.
    el.innerHTML =
      '<div class="pcg-recorder"><button style="width:auto">Choose a file</button>' +
      '<input type="file" hidden><span role="alert"></span></div>';
    const [button, input, words] = el.firstChild.children;

    async function send(file) {
      const { name, size } = file, most = model.get("most_bytes");
      if (size > most) throw new Error(`it is over ${most / 1e6} MB. Type its path instead.`);
      let start = 0;
      do {
        const piece = await file.slice(start, start + PIECE_BYTES).arrayBuffer();
        model.send({ name, size, start }, undefined, size ? [piece] : []);
        start += PIECE_BYTES;
      } while (start < size);
    }

    button.onclick = () => input.click();
    input.onchange = async () => {
      const [file] = input.files;
      if (!file) return;
      button.disabled = true;
      words.textContent = "";
      try {
        await send(file);
      } catch (error) {
        words.textContent = `${file.name} was not sent: ${error.message}`;
      }
      input.value = ""; // so that choosing the same file again is a change
      button.disabled = false;
    };
  },
};
