// <kp-drop> sends the files that are dropped on it or chosen in it. Its file input covers it whole.
const MEGABYTE = 2 ** 20;

class Drop extends HTMLElement {
  connectedCallback() {
    const input = this.querySelector("input");
    for (const name of ["dragenter", "dragleave", "drop"]) {
      input.addEventListener(name, () => this.classList.toggle("over", name === "dragenter"));
    }
    input.addEventListener("change", () => this.#send(input));
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) this.#reset(input, "");
    });
  }

  #send(input) {
    const files = [...input.files];
    if (!files.length) return;
    const { mostMb } = this.dataset;
    if (files.reduce((sum, file) => sum + file.size, 0) > mostMb * MEGABYTE) {
      return this.#reset(input, `That is over ${mostMb} MB. Split the records into smaller imports.`);
    }
    this.#say(`Reading ${files.length === 1 ? files[0].name : `${files.length} files`}…`, "loading");
    input.form.requestSubmit();
  }

  #reset(input, reason) {
    input.value = "";
    this.#say(reason, "error");
  }

  #say(textContent, className) {
    Object.assign(this.querySelector("[role=status]"), { textContent, className });
  }
}

customElements.define("kp-drop", Drop);
