// What the program asks of the page: files, storage, links and the keyboard. `src/browser.rs` is the other side.

import { filesIn, fragmentFor } from "./link.js";

const KEPT = "kept/";
const RESCUED = "rescued.ron";
const MOST_BYTES = 128 << 20;
// Keys that the browser would otherwise act on too. With Ctrl or ⌘, only the second list is taken from it.
const OWN_KEYS = /^( |Tab|Backspace|Arrow.*|F1|\/|')$/;
const OWN_SHORTCUTS = /^[aosyz]$/i;

const [canvas, cover, rescue] = ["windrow", "cover", "rescue"].map((id) => document.getElementById(id));
const files = new Map();
let [arrivals, messages, unsaved, hasCrashed] = [[], [], undefined, false];

export const say = (text) => (document.getElementById("status").textContent = text);
const encode = (text) => new TextEncoder().encode(text);
// Other pages on the same site share the storage.
const keyOf = (path) => `windrow:${path}`;

// A link is read once. A reload then brings back the player's own work, and not what the link held.
export async function takeLink() {
  const fragment = history.state?.isOwn ? "" : location.hash;
  history.replaceState(null, "", location.pathname + location.search);
  try {
    for (const [name, text] of await filesIn(fragment)) files.set(name, encode(text));
  } catch (error) {
    messages.push(`The link could not be opened: ${error.message}.`);
  }
  withTabStorage((storage) => {
    const scene = storage.getItem(keyOf(RESCUED));
    storage.removeItem(keyOf(RESCUED));
    if (scene !== null) files.set(RESCUED, encode(scene));
  });
}

// Where it is full or switched off, the question before leaving the page is all that guards the edits.
function withTabStorage(use) {
  try {
    use(sessionStorage);
  } catch {}
}

async function arrive(list) {
  const arrived = [...list];
  if (arrived.reduce((bytes, file) => bytes + file.size, 0) > MOST_BYTES) {
    return messages.push("That is larger than the limit of 128 MB.");
  }
  try {
    for (const file of arrived) files.set(file.name, new Uint8Array(await file.arrayBuffer()));
    arrivals = arrived.map((file) => file.name);
  } catch {
    messages.push("That could not be read. For a folder, drop the files in it, or a zip of it.");
  }
}

export const host = {
  read(path) {
    if (!path.startsWith(KEPT)) return files.get(path.replace(/^\.\//, ""));
    const text = localStorage.getItem(keyOf(path));
    return text === null ? undefined : encode(text);
  },
  keep: (path, bytes) => localStorage.setItem(keyOf(path), new TextDecoder().decode(bytes)),
  forget: (path) => localStorage.removeItem(keyOf(path)),
  // The bytes that the program passes are a view of its memory.
  hold: (path, bytes) => files.set(path, bytes.slice()),
  download(name, bytes) {
    const href = URL.createObjectURL(new Blob([bytes]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
  pick() {
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    input.onchange = () => arrive(input.files);
    input.click();
  },
  takeArrivals: () => arrivals.splice(0),
  takeMessages: () => messages.splice(0),
  async shareLink(names, texts) {
    const fragment = await fragmentFor(Object.fromEntries(names.map((name, at) => [name, texts[at]])));
    try {
      await navigator.clipboard.writeText(new URL(fragment, location.href).href);
      messages.push("The link is copied.");
    } catch {
      history.replaceState({ isOwn: true }, "", fragment);
      messages.push("The link is in the address bar.");
    }
  },
  setUnsaved: (scene) => (unsaved = scene),
  wantsOutline: () => new URLSearchParams(location.search).has("outline"),
  setOutline: (text) => (host.outline = text),
  firstFrame() {
    cover.hidden = !hasCrashed;
    canvas.focus();
  },
  crashed(cause) {
    if (hasCrashed) return;
    hasCrashed = true;
    console.error(cause);
    say(`Windrow has stopped: ${cause}\n\nReload the page to start again. Your stars are kept.`);
    [cover.hidden, rescue.hidden, document.getElementById("progress").hidden] = [false, !unsaved, true];
  },
};

rescue.onclick = () => host.download(RESCUED, encode(unsaved));
addEventListener("error", (event) => event.error instanceof WebAssembly.RuntimeError && host.crashed(event.message));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
addEventListener("pagehide", () => {
  if (unsaved && !hasCrashed) withTabStorage((storage) => storage.setItem(keyOf(RESCUED), unsaved));
});
addEventListener("hashchange", () => location.reload());
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  arrive(event.dataTransfer.files);
});
for (const kind of ["contextmenu", "wheel"]) canvas.addEventListener(kind, (event) => event.preventDefault());
canvas.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey ? OWN_SHORTCUTS : OWN_KEYS).test(event.key)) event.preventDefault();
});
