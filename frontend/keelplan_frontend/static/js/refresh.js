// Brings parts of the page up to date from the server, without a reload.
import { inheritDrawing } from "./figure.js";

let latest = 0;

/** Replace each element that matches `selector` by its namesake (by id) in a fresh copy of the page. */
export async function refresh(selector = "[data-live]", address = location.href) {
  const turn = ++latest;
  const response = await fetch(address, { headers: { Accept: "text/html" } });
  const text = await response.text();
  if (turn !== latest) return;
  if (!response.ok || response.redirected) return location.assign(response.url);

  const page = new DOMParser().parseFromString(text, "text/html");
  const focused = document.activeElement?.id;
  for (const old of document.querySelectorAll(selector)) {
    const fresh = page.getElementById(old.id);
    if (!fresh) continue;
    for (const figure of fresh.querySelectorAll("kp-figure[id]")) {
      inheritDrawing(figure, document.getElementById(figure.id));
    }
    old.replaceWith(fresh);
  }
  document.title = page.title;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
