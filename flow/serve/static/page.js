// Keeps the form, the TOML and the view in step. Every change gets a new revision, and an answer
// is shown only while its revision is the newest.

import { showError, showForm } from "./form.js";
import { watchLayout, watchPlots } from "./pointer.js";

const PAUSE_BEFORE_TUNING = 350;
const PROGRESS_EVERY = 300;

const $ = (id) => document.getElementById(id);
const api = `/api/${crypto.randomUUID()}`;
let revision = 0;
let edits = [];
let isPreviewing = false;
let tuning;
let curves;
const keepZoom = watchLayout($("view"));
watchPlots($("view"), $("readout"), () => curves);

async function ask(route, body) {
  const isFile = body instanceof FormData;
  const spec = { toml: $("toml").value, name: $("name").value, revision, ...body };
  try {
    const response = await fetch(`${api}/${route}`, {
      method: "POST",
      headers: isFile ? {} : { "Content-Type": "application/json" },
      body: isFile ? body : JSON.stringify(spec),
    });
    return await response.json();
  } catch {
    return { error: { key: "", message: "No answer came. Is `stripflow serve` still running?" } };
  }
}

function say(text, { busy = false, failed = false } = {}) {
  $("status").querySelector("span").textContent = text;
  $("status").querySelector("progress").hidden = !busy;
  $("status").className = failed ? "failed" : "";
}

function report(error) {
  const isPlaced = showError($("form"), error);
  const text = error ? (error.key ? `${error.key}: ` : "") + error.message : "";
  $("toml-error").textContent = error?.key && !isPlaced ? text : "";
  say(text, { failed: Boolean(error) });
}

function show(answer) {
  // The server has escaped all of the user's text in it.
  $("view").innerHTML = answer.html;
  $("view").classList.remove("stale");
  curves = answer;
  keepZoom();
}

function offer(link, name, address) {
  link.download = name ?? "";
  name ? (link.href = address) : link.removeAttribute("href");
}

function offerDownloads(names = []) {
  for (const [id, ending] of [["zip", "-fab.zip"], ["all", "-all.zip"], ["report", "-report.html"]]) {
    const name = names.find((each) => each.endsWith(ending));
    offer($(id), name, `${api}/download?file=${encodeURIComponent(name)}`);
  }
  URL.revokeObjectURL($("spec").href);
  const spec = new Blob([$("toml").value], { type: "application/toml" });
  offer($("spec"), `${$("name").value || "design"}.toml`, URL.createObjectURL(spec));
}

// Null if the spec has changed meanwhile.
async function withProgress(route, what) {
  const asked = revision;
  let isOver = false;
  say(`${what}…`, { busy: true });
  const watch = setInterval(async () => {
    const { stage, steps } = await fetch(`${api}/progress`).then((r) => r.json(), () => ({}));
    if (stage && !isOver && asked === revision) say(`${what}: ${stage}, step ${steps}`, { busy: true });
  }, PROGRESS_EVERY);
  const answer = await ask(route, {});
  isOver = true;
  clearInterval(watch);
  if (asked !== revision || answer.superseded) return null;
  report(answer.error);
  return answer.error ? null : answer;
}

async function tune() {
  const answer = await withProgress("build", "Tuning");
  if (!answer) return;
  show(answer);
  offerDownloads(answer.downloads);
}

// One at a time, since the form's edits apply to the text that the last answer brought.
async function preview() {
  isPreviewing = true;
  let asked;
  do {
    asked = revision;
    const [sent, text] = [edits, $("toml").value];
    edits = [];
    const answer = await ask("preview", { edits: sent });
    if (answer.toml !== undefined && $("toml").value === text) $("toml").value = answer.toml;
    if (asked !== revision) continue;
    if (answer.form) showForm($("form"), answer.form, edit);
    report(answer.error);
    offerDownloads();
    answer.html ? show(answer) : $("view").classList.add("stale");
    if (answer.buildable) {
      say("Tuning…", { busy: true });
      tuning = setTimeout(tune, PAUSE_BEFORE_TUNING);
    }
  } while (asked !== revision);
  isPreviewing = false;
}

function changed() {
  revision += 1;
  clearTimeout(tuning);
  offerDownloads();
  $("methods").classList.add("stale");
  say("Working…", { busy: true });
  if (!isPreviewing) preview();
}

function edit(change) {
  edits.push(change);
  changed();
}

function open(toml, name) {
  edits = [];
  $("toml").value = toml;
  $("name").value = name;
  $("methods").replaceChildren();
  document.activeElement.blur();
  changed();
}

function openExample() {
  const option = $("example").selectedOptions[0];
  open(option.dataset.toml, option.value);
}

async function upload(file) {
  if (!file) return;
  const body = new FormData();
  body.append("file", file);
  body.append("toml", $("toml").value);
  say(`Reading ${file.name}…`, { busy: true });
  const answer = await ask("upload", body);
  if (answer.error) say(answer.error.message, { failed: true });
  else if (answer.toml) open(answer.toml, answer.name ?? file.name.replace(/\.[^.]*$/, ""));
  else changed();
}

$("example").onchange = openExample;
$("toml").oninput = $("name").oninput = changed;
$("form").onsubmit = (event) => event.preventDefault();
$("file").onchange = async ({ target }) => {
  await upload(target.files[0]);
  target.value = "";
};
$("compare").onclick = async () => {
  const answer = await withProgress("methods", "Comparing");
  if (!answer) return;
  $("methods").innerHTML = answer.methods;
  $("methods").classList.remove("stale");
};
$("methods").onclick = ({ target }) => {
  const table = $("form").querySelector("fieldset").dataset.key;
  if (target.dataset.method) edit({ table, key: "method", values: [target.dataset.method] });
};
document.ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  upload(event.dataTransfer.files[0]);
};
openExample();
