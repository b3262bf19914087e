// The scenario editor adds and removes rows without leaving the page. The server does the reshaping.
const form = document.querySelector("form.scenario");
let edited = form.querySelector("[aria-invalid]") !== null;

// A server reads only 1,000 fields to a form, and a large scenario has more.
form.addEventListener("formdata", ({ formData }) => {
  const packed = new URLSearchParams(formData);
  for (const name of new Set(packed.keys())) if (name !== "csrf_token") formData.delete(name);
  formData.set("packed", packed.toString());
});

// One at a time, so that each starts from what the last one left.
let turn = Promise.resolve();
const reshape = (...asked) => (turn = turn.catch(() => {}).then(() => reshapeNow(...asked)));

async function reshapeNow(command, selector) {
  const body = new URLSearchParams(new FormData(form));
  body.set("reshape", command);
  const response = await fetch(form.action, { method: "POST", body });
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const focused = document.activeElement.id;
  for (const old of form.querySelectorAll(selector)) old.replaceWith(page.getElementById(old.id));
  document.getElementById(focused)?.focus();
}

form.addEventListener("click", async (event) => {
  const button = event.target.closest("button[name=reshape]");
  if (!button) return;
  event.preventDefault();
  edited = true;
  const [verb, list] = button.value.split(/[ .]/);
  try {
    await reshape(button.value, "[data-reshaped]");
  } catch {
    return form.requestSubmit(button);
  }
  const added = verb === "add" && form.querySelector(`[data-list="${list}"] > :last-child`);
  (added ? added.querySelector("input, select") : form.querySelector(`[value="add ${list}"]`))?.focus();
});

form.addEventListener("change", ({ target }) => {
  edited = true;
  const stale = target.dataset.redraws;
  if (stale) reshape("redraw", stale).catch(() => {});
});

form.addEventListener("submit", () => (edited = false));
addEventListener("beforeunload", (event) => edited && event.preventDefault());
