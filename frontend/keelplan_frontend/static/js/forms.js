// Asks before what cannot be undone, sends a form once, and goes to its first error.
const RESEND_AFTER_MS = 8000;

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.matches("[data-keep-query]")) return changeQuery(event);
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  if (form.ariaBusy === "true" || (question && !confirm(question))) return event.preventDefault();
  form.ariaBusy = "true";
  // A download, or a send that was stopped, leaves the page where it is.
  setTimeout(() => (form.ariaBusy = "false"), RESEND_AFTER_MS);
});

/** Set a form's own parameters in the address, and leave the others as they are. */
function changeQuery(event) {
  event.preventDefault();
  const address = new URL(location.href);
  for (const [name, value] of new FormData(event.target)) address.searchParams.set(name, value);
  location.assign(address);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit-on-change]")) target.form.requestSubmit();
});

// A [data-rows] list counts its rows, and holds a template whose names have ROW for the number.
document.addEventListener("click", ({ target }) => {
  const list = target.closest("[data-add-row]")?.closest("[data-rows]");
  if (!list) return;
  const template = list.querySelector("template");
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("ROW", list.dataset.rows++));
  template.previousElementSibling.querySelector("input").focus();
});

addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.ariaBusy = "false";
});

const wrong = document.querySelector("[aria-invalid=true]");
wrong?.closest("details")?.setAttribute("open", "");
wrong?.focus();
