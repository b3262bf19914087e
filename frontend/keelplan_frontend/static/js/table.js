// <kp-table> searches, filters, sorts and pages in place, and keeps the address in step.
import { refresh } from "./refresh.js";

const TYPING_PAUSE_MS = 200;

class Table extends HTMLElement {
  #pause;

  connectedCallback() {
    const form = this.querySelector("form");
    form.addEventListener("input", () => {
      clearTimeout(this.#pause);
      this.#pause = setTimeout(() => this.#filter(form), TYPING_PAUSE_MS);
    });
    form.addEventListener("submit", (event) => event.preventDefault());
    this.addEventListener("click", (event) => {
      const link = event.target.closest("[data-table-link]");
      if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#show(link.href);
    });
  }

  #filter(form) {
    const address = new URL(location.href);
    address.searchParams.delete("page");
    for (const [name, value] of new FormData(form)) {
      if (value) address.searchParams.set(name, value);
      else address.searchParams.delete(name);
    }
    this.#show(address);
  }

  async #show(address) {
    history.replaceState(null, "", address);
    this.ariaBusy = "true";
    await refresh().catch(() => location.reload());
    this.ariaBusy = "false";
  }
}

customElements.define("kp-table", Table);
