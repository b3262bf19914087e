// <kp-airfield> recolours the map, plays the plan, and describes and opens facilities.
import { Viewport } from "./viewport.js";

const FIRST_CODE = "0".charCodeAt(0);
const YEAR_MS = 900;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch(colour) {
  const made = element("span", { className: "swatch" });
  made.style.background = colour;
  return made;
}

function percent(share) {
  if (share > 0 && share <= 0.005) return "<1%";
  return share >= 0.995 && share < 1 - 1e-9 ? ">99%" : `${Math.round(share * 100)}%`;
}

/** A copy of a facility's outline, drawn over its neighbours. */
function outline(piece, className) {
  const copy = piece.cloneNode();
  copy.removeAttribute("data-place");
  copy.setAttribute("class", `piece ${className}`);
  piece.parentNode.append(copy);
  return copy;
}

class Airfield extends HTMLElement {
  #pointed;
  #outline;
  #timer;

  connectedCallback() {
    const { facilities, layers, years } = JSON.parse(this.querySelector("script").textContent);
    this.facilities = facilities.map(([id, branch, surface, location, area, pci]) => ({ id, branch, surface, location, area, pci }));
    Object.assign(this, { layers, years });
    this.pieces = [...this.querySelectorAll("[data-place]")];
    this.ground = this.querySelector(".airfield-ground");
    this.tip = this.querySelector(".airfield-tip");
    this.slider = this.querySelector("[type=range]");
    const plan = this.querySelector(".airfield-plan");
    if (plan) this.viewport = new Viewport(this, plan);
    const selected = this.pieces.find((piece) => this.#facility(piece).id === this.dataset.selected);
    if (selected) outline(selected, "selected");
    this.#listenToMap();
    this.#listenToControls();
  }

  disconnectedCallback() {
    clearInterval(this.#timer);
  }

  get #frame() {
    return this.layers[this.dataset.colour][this.dataset.year];
  }

  #facility(piece) {
    return this.facilities[piece.dataset.place];
  }

  #entry(piece) {
    return this.#frame.legend[this.#frame.codes.charCodeAt(piece.dataset.place) - FIRST_CODE];
  }

  #listenToMap() {
    const pieceAt = ({ target }) => target.closest("[data-place]");
    this.ground.addEventListener("pointermove", (event) => this.#point(event.buttons ? null : pieceAt(event), event));
    for (const name of ["pointerleave", "blur"]) this.ground.addEventListener(name, () => this.#point(null));
    this.ground.addEventListener("click", (event) => {
      if (!this.viewport?.dragged) this.#open(pieceAt(event), event.ctrlKey || event.metaKey);
    });
    this.ground.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#open(this.#pointed);
      else if (event.key === "Escape") this.#point(null);
      else if (event.key.startsWith("Arrow") && !event.altKey) {
        event.preventDefault();
        this.#step(event.key);
      }
    });
  }

  #listenToControls() {
    this.querySelector(".choices")?.addEventListener("change", ({ target: { value } }) => {
      const years = this.years.filter((year) => year in this.layers[value]);
      if (years.length === 1) this.#play(false);
      this.#show(value, years.includes(this.dataset.year) ? this.dataset.year : years[0]);
    });
    this.slider?.addEventListener("input", () => {
      this.#play(false);
      this.#goTo(this.slider.valueAsNumber);
    });
    this.querySelector("[data-play]")?.addEventListener("click", () => this.#play(!this.#timer));
    this.querySelector("[type=search]")?.addEventListener("input", ({ target }) => this.#find(target.value));
  }

  /** A colouring that has nothing for the year gives way to the first that has. */
  #goTo(position) {
    const year = this.years[position];
    this.#show([this.dataset.colour, ...Object.keys(this.layers)].find((name) => year in this.layers[name]), year);
  }

  #play(playing) {
    const button = this.querySelector("[data-play]");
    if (!button) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    button.ariaPressed = String(playing);
    if (!playing) return;
    const last = this.years.length - 1;
    const advance = () => {
      this.#goTo((this.slider.valueAsNumber % last) + 1);
      if (this.slider.valueAsNumber === last) this.#play(false);
    };
    this.#timer = setInterval(advance, YEAR_MS);
    advance();
  }

  #show(colour, year) {
    Object.assign(this.dataset, { colour, year });
    for (const piece of this.pieces) piece.setAttribute("fill", this.#entry(piece)[1]);
    this.querySelector(`[name=colour][value="${colour}"]`).checked = true;
    this.querySelector("[data-caption]").textContent = this.#frame.caption;
    this.querySelector(".airfield-plan")?.setAttribute("aria-label", this.#frame.caption);
    this.#showLegend();
    if (this.slider) {
      this.slider.value = this.years.indexOf(year);
      this.slider.ariaValueText = this.querySelector("output").value = year === "now" ? "Now" : year;
    }
    const address = new URL(location.href);
    address.searchParams.set("colour", colour);
    address.searchParams.set("year", year);
    history.replaceState(null, "", address);
  }

  #showLegend() {
    const { legend, codes } = this.#frame;
    const areas = legend.map(() => 0);
    this.facilities.forEach(({ area }, place) => (areas[codes.charCodeAt(place) - FIRST_CODE] += area));
    const whole = areas.reduce((sum, area) => sum + area);
    const items = legend.map(([label, colour], place) => {
      const share = areas[place] / whole;
      const item = element("li", {}, swatch(colour), label, element("b", {}, percent(share)));
      item.style.setProperty("--share", share);
      item.style.setProperty("--colour", colour);
      return item;
    });
    this.querySelector(".legend").replaceChildren(...items);
  }

  #find(text) {
    const needle = text.trim().toLowerCase();
    for (const piece of this.pieces) {
      const { id, branch } = this.#facility(piece);
      piece.classList.toggle("dim", !`${id}\n${branch}`.toLowerCase().includes(needle));
    }
    for (const strip of this.querySelectorAll(".strip")) {
      strip.classList.toggle("dim", !strip.querySelector("[data-place]:not(.dim)"));
    }
  }

  /** Left and right go from facility to facility; up and down from branch to branch. */
  #step(key) {
    const found = this.pieces.filter((piece) => !piece.classList.contains("dim"));
    const branchOf = (piece) => piece.closest("[data-branch]");
    const byBranch = key === "ArrowUp" || key === "ArrowDown";
    const stops = byBranch ? found.filter((piece, place) => !place || branchOf(piece) !== branchOf(found[place - 1])) : found;
    const here = stops.findIndex((piece) => (byBranch && this.#pointed ? branchOf(piece) === branchOf(this.#pointed) : piece === this.#pointed));
    const forward = key === "ArrowRight" || key === "ArrowDown";
    const next = here < 0 ? stops[0] : stops.at((here + (forward ? 1 : -1)) % stops.length);
    if (!next) return;
    if (this.viewport) this.viewport.reveal(next);
    else next.scrollIntoView({ block: "center" });
    const { x, y, width, height } = next.getBoundingClientRect();
    this.#point(next, { clientX: x + width / 2, clientY: y + height / 2 });
  }

  #point(piece, at) {
    if (piece !== this.#pointed) {
      this.#outline?.remove();
      this.#pointed = piece;
      this.tip.hidden = !piece;
      if (piece) {
        this.#outline = outline(piece, "pointed");
        this.tip.replaceChildren(...this.#describe(piece));
      }
    }
    if (!piece) return;
    const stage = this.tip.parentElement.getBoundingClientRect();
    const left = Math.min(at.clientX - stage.left + 14, stage.width - this.tip.offsetWidth);
    const fitsBelow = at.clientY + 18 + this.tip.offsetHeight < Math.min(stage.bottom, innerHeight);
    this.tip.style.left = `${Math.max(0, left)}px`;
    this.tip.style.top = `${at.clientY - stage.top + (fitsBelow ? 18 : -14 - this.tip.offsetHeight)}px`;
  }

  #describe(piece) {
    const { id, branch, surface, location, area, pci } = this.#facility(piece);
    const [label, colour] = this.#entry(piece);
    const size = `${Math.round(area).toLocaleString("en")} ${this.dataset.areaUnit}`;
    return [
      element("strong", {}, id),
      element("p", {}, [branch, location, surface, size].filter(Boolean).join(" · ")),
      element("p", {}, pci === null ? "No PCI on file" : `PCI ${Math.round(pci)} as last rated`),
      element("p", {}, swatch(colour), label),
    ];
  }

  #open(piece, inNewTab = false) {
    if (!piece) return;
    const address = `${this.dataset.facilityUrl}?${new URLSearchParams({ id: this.#facility(piece).id })}`;
    if (inNewTab) open(address);
    else location.assign(address);
  }
}

customElements.define("kp-airfield", Airfield);
