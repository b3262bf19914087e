// Loaded by every page. Each part wakes only when its element is there.
import "./figure.js";
import "./forms.js";
import "./job.js";
import "./table.js";

document.addEventListener("click", ({ target }) => {
  const menu = target.closest(".menu-button");
  if (menu) menu.ariaExpanded = String(menu.ariaExpanded !== "true");
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-back]")) history.back();
});
