// Pans and zooms a map that is drawn to scale, and keeps its signs and scale bar the right size.
const MAX_ZOOM = 80;
const SIGNS_AT_FIRST = 10;
const STEP = 1.7;
const METRES_PER_FOOT = 0.3048;

export class Viewport {
  #pointers = new Map();
  #travelled = 0;
  #widen = true;

  constructor(map, svg) {
    this.map = map;
    this.svg = svg;
    const { x, y, width, height } = svg.viewBox.baseVal;
    this.whole = { x, y, width, height };
    this.centre = { x: x + width / 2, y: y + height / 2 };
    this.zoom = 1;
    this.#listen();
    new ResizeObserver(() => this.#draw()).observe(svg);
  }

  /** Whether the last press was a drag, and so no click. */
  get dragged() {
    return this.#travelled > 5;
  }

  /** Bring a facility into view, if it is not. */
  reveal(element) {
    const [box, frame] = [element, this.svg].map((one) => one.getBoundingClientRect());
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    if (x > frame.left && x < frame.right && y > frame.top && y < frame.bottom) return;
    this.centre = this.#toMap(x, y);
    this.#draw();
  }

  zoomBy(factor, about = this.centre) {
    const zoom = Math.min(MAX_ZOOM, Math.max(1, this.zoom * factor));
    const kept = this.zoom / zoom;
    this.centre = { x: about.x + (this.centre.x - about.x) * kept, y: about.y + (this.centre.y - about.y) * kept };
    this.zoom = zoom;
    this.#draw();
  }

  #listen() {
    const factors = { in: STEP, out: 1 / STEP, fit: 0 };
    for (const button of this.map.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoomBy(factors[button.dataset.zoom]));
    }
    this.map.querySelector("[data-widen]")?.addEventListener("change", ({ target }) => {
      this.#widen = target.checked;
      this.#draw();
    });
    this.svg.parentElement.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      const factor = { "+": STEP, "=": STEP, "-": 1 / STEP }[key];
      if (factor && !ctrlKey && !metaKey) this.zoomBy(factor);
    });
    this.svg.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    this.svg.addEventListener("pointerdown", (event) => {
      this.#pointers.set(event.pointerId, event);
      this.#travelled = 0;
    });
    this.svg.addEventListener("pointermove", (event) => this.#move(event));
    for (const end of ["pointerup", "pointercancel", "pointerleave"]) {
      this.svg.addEventListener(end, ({ pointerId }) => this.#pointers.delete(pointerId));
    }
  }

  // The wheel scrolls the page until the user has chosen to zoom.
  #wheel(event) {
    if (this.zoom === 1 && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const factor = Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 150);
    this.zoomBy(factor, this.#toMap(event.clientX, event.clientY));
  }

  #move(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    this.#pointers.set(event.pointerId, event);
    const [across, down] = [event.clientX - before.clientX, event.clientY - before.clientY];
    this.#travelled += Math.hypot(across, down);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== event);
    if (other) {
      const apart = ({ clientX, clientY }) => Math.hypot(clientX - other.clientX, clientY - other.clientY) || 1;
      this.zoomBy(apart(event) / apart(before), this.#toMap(other.clientX, other.clientY));
    } else if (this.zoom > 1) {
      this.centre = { x: this.centre.x - across * this.unit, y: this.centre.y - down * this.unit };
      this.#draw();
    }
  }

  #toMap(x, y) {
    return new DOMPoint(x, y).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  #draw() {
    const { svg, whole, zoom } = this;
    if (!svg.clientWidth) return;
    const [width, height] = [whole.width / zoom, whole.height / zoom];
    const within = (value, start, room, size) => Math.min(Math.max(value, start + size / 2), start + room - size / 2);
    const x = within(this.centre.x, whole.x, whole.width, width);
    const y = within(this.centre.y, whole.y, whole.height, height);
    this.centre = { x, y };
    this.unit = Math.max(width / svg.clientWidth, height / svg.clientHeight);
    svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    svg.style.setProperty("--unit", this.unit * (svg.clientWidth < 500 ? 0.8 : 1));
    svg.style.setProperty("--widening", this.#widen ? Math.max(1, svg.dataset.widening / Math.sqrt(zoom)) : 1);
    svg.classList.toggle("zoomed", zoom > 1);
    this.#drawScale();
    this.#thinSigns();
  }

  #drawScale() {
    const inFeet = this.map.dataset.areaUnit === "ft²";
    const perPixel = this.unit / (inFeet ? METRES_PER_FOOT : 1);
    const power = 10 ** Math.floor(Math.log10(120 * perPixel));
    const length = [5, 2, 1].map((digit) => digit * power).find((one) => one <= 120 * perPixel);
    const bar = this.map.querySelector("[data-scale]");
    bar.style.width = `${length / perPixel}px`;
    bar.textContent = `${length.toLocaleString("en")} ${inFeet ? "ft" : "m"}`;
  }

  // Signs come most important first. One that would cover an earlier one waits for more room.
  #thinSigns() {
    const signs = [...this.svg.querySelectorAll(".airfield-sign")];
    const shown = [];
    signs.map((sign) => sign.getBoundingClientRect()).forEach((box, place) => {
      const covers = (other) => box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom;
      const crowded = place >= SIGNS_AT_FIRST * this.zoom ** 2 || shown.some(covers);
      if (!signs[place].classList.toggle("crowded", crowded)) shown.push(box);
    });
  }
}
