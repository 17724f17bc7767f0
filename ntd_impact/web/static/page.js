// Drag and drop, and a sign that the page is busy. Everything else works without this file.
const status = document.getElementById("status");
const picker = document.getElementById("picker");
const say = (text) => { status.textContent = text; };

function upload() {
  const size = [...picker.files].reduce((sum, file) => sum + file.size, 0);
  if (size > picker.dataset.most) say(`That is too much at once: the limit is ${picker.dataset.most / 1e6} MB.`);
  else if (picker.files.length) picker.form.requestSubmit();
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
    say("ntd-impact has stopped. Start it again with: ntd-impact serve");
  }
}

picker.addEventListener("change", upload);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  picker.files = event.dataTransfer.files;
  upload();
});
addEventListener("submit", () => say("Working…"));
addEventListener("pageshow", () => say(""));
addEventListener("click", (event) => {
  const link = event.target.closest("main a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  say("Working…");
  if (link.download) {
    event.preventDefault();
    download(link);
  }
});
