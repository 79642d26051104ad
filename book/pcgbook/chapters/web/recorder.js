// An anywidget that records the microphone and hands the samples to the notebook's Python.

const TAP = `registerProcessor("tap", class extends AudioWorkletProcessor {
  process([[channel]]) {
    if (channel) this.port.postMessage(channel.slice());
    return true;
  }
});`;
// These are made to keep speech, and would remove a heartbeat.
const RAW = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const FAULTS = {
  NotAllowedError:
    "The browser was not allowed to use the microphone. Allow it beside the address bar and " +
    "try again, or choose a file.",
  NotFoundError: "No microphone was found. Plug one in and try again, or choose a file.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};
const INSECURE =
  "Browsers offer the microphone only at localhost or over https. Choose a file instead.";

// Calls `onPiece(samples, fs)` until the function that it returns is called.
async function openMicrophone(onPiece) {
  // Safari opens no microphone while its audio session is for playback, which the player asks for.
  const session = navigator.audioSession ?? {}, before = session.type;
  session.type = "play-and-record";
  const stream = await navigator.mediaDevices.getUserMedia({ audio: RAW }).catch((error) => {
    session.type = before;
    throw error;
  });
  const context = new AudioContext();
  const address = URL.createObjectURL(new Blob([TAP], { type: "text/javascript" }));
  const close = () => {
    stream.getTracks().forEach((track) => track.stop());
    context.close();
    session.type = before;
  };
  try {
    await context.audioWorklet.addModule(address);
    const tap = new AudioWorkletNode(context, "tap", { numberOfOutputs: 0 });
    tap.port.onmessage = ({ data }) => onPiece(data, context.sampleRate);
    context.createMediaStreamSource(stream).connect(tap);
  } catch (error) {
    close();
    throw error;
  } finally {
    URL.revokeObjectURL(address);
  }
  return close;
}

export default {
  render({ model, el }) {
    el.innerHTML = '<div class="pcg-recorder"><button>Record</button><span role="status"></span></div>';
    const [button, words] = el.firstChild.children;
    const here = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
    const idle = here
      ? "The sound is kept on this machine, beside the notebook."
      : "The sound goes to the server that runs this notebook, and is kept there.";
    let close = null, pieces = [], count = 0, fs = 0;

    function say(text, role = "status") {
      if (words.textContent !== text) Object.assign(words, { role, textContent: text });
    }

    function take(piece, rate) {
      if (!close) return;
      pieces.push(piece), (count += piece.length), (fs = rate);
      say(`Recording: ${Math.floor(count / fs)} s. Keep still for about 20.`);
      if (count >= Math.min(model.get("most_seconds") * fs, model.get("most_samples"))) stop();
    }

    async function start() {
      if (!navigator.mediaDevices) return say(INSECURE, "alert");
      button.disabled = true;
      (pieces = []), (count = 0);
      try {
        close = await openMicrophone(take);
        button.textContent = "Stop";
      } catch (error) {
        say(FAULTS[error.name] ?? `The microphone did not work: ${error.message}`, "alert");
      }
      button.disabled = false;
    }

    function stop() {
      close();
      close = null;
      button.textContent = "Record";
      if (!count) return say("Nothing was recorded. Try again.", "alert");
      const samples = new Int16Array(count);
      let at = 0;
      for (const piece of pieces) {
        for (const value of piece) samples[at++] = Math.round(32767 * Math.min(Math.max(value, -1), 1));
      }
      model.send({ fs }, undefined, [samples.buffer]);
      say(idle);
    }

    button.onclick = () => (close ? stop() : start());
    say(idle);
    return () => close?.();
  },
};
