// Dropping files and folders, quicker choices, and a sign that the page is busy. The rest works without this.
const status = document.getElementById("status");
const picker = document.getElementById("picker");
const accepted = JSON.parse(picker.dataset.accepted);
const say = (text) => { status.textContent = text; };

function upload() {
  const size = [...picker.files].reduce((sum, file) => sum + file.size, 0);
  if (size > accepted.bytes) say(`That is too much at once: the limit is ${accepted.bytes / 1e6} MB. Zip it first.`);
  else if (picker.files.length) picker.form.requestSubmit();
}

async function entriesOf(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (;;) {
    const some = await new Promise((done, failed) => reader.readEntries(done, failed));
    if (!some.length) return entries;
    entries.push(...some);
  }
}

// A folder gives what the commands would read in it: no hidden files, other types or folders of results.
async function filesOf(entry, dropped = true) {
  if (entry.isFile) return [await new Promise((done, failed) => entry.file(done, failed))];
  const entries = await entriesOf(entry);
  if (!dropped && entries.some(({ name }) => name === accepted.runRecord)) return [];
  const wanted = entries.filter(({ name, isDirectory }) =>
    !/^(\.|~\$|__MACOSX)/.test(name) && name !== accepted.runRecord &&
    (isDirectory || accepted.suffixes.some((suffix) => name.toLowerCase().endsWith(suffix))));
  return (await Promise.all(wanted.map((inner) => filesOf(inner, false)))).flat();
}

async function drop(event) {
  event.preventDefault();
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  if (!items.length) return;
  say("Working…");
  try {
    const found = await Promise.all(items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesOf(entry) : [item.getAsFile()];
    }));
    const chosen = new DataTransfer();
    for (const file of found.flat()) chosen.items.add(file);
    picker.files = chosen.files;
  } catch {
    return say("That folder could not be read. Drop the files in it instead.");
  }
  if (picker.files.length) upload();
  else say(`That folder holds no file of type ${accepted.suffixes.join(", ")}.`);
}

async function download(link) {
  try {
    const response = await fetch(link.href);
    if (!response.ok) return location.assign(link.href);
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: link.download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    say("");
  } catch {
    say("ntd-impact has stopped. Start it again, and drop your files again.");
  }
}

// A choice made with the mouse applies at once. With the keyboard, each arrow would reload the page.
let pointing = false;
addEventListener("pointerdown", () => { pointing = true; });
addEventListener("keydown", () => { pointing = false; });
addEventListener("change", ({ target }) => {
  if (pointing && target.matches(".instant :is(select, [type=checkbox])")) target.form.requestSubmit();
});

picker.addEventListener("change", upload);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", drop);
addEventListener("submit", () => say("Working…"));
addEventListener("pageshow", () => say(""));
addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([target], [href^='#'], [href^='blob:'])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  say("Working…");
  if (link.download) {
    event.preventDefault();
    download(link);
  }
});

// Only the bar is renewed, as a reload would lose what is being typed.
let typed = false;
addEventListener("input", ({ target }) => { typed ||= target !== picker; });
async function followForecast(box) {
  for (;;) {
    await new Promise((done) => setTimeout(done, 1000));
    const progress = await (await fetch("forecast-progress")).json();
    if (!progress) break;
    document.getElementById("step").textContent = progress.step;
    const bar = box.querySelector("progress");
    if (progress.share === null) bar.removeAttribute("value");
    else bar.value = progress.share;
  }
  if (!typed && !status.textContent) return location.reload();
  box.hidden = true;
  document.getElementById("forecast-ready").hidden = false;
}
const forecasting = document.getElementById("forecasting");
if (forecasting) followForecast(forecasting).catch(() => say("The forecast's progress cannot be read. Reload the page."));
