// <kp-figure> draws the Plotly figure whose JSON it holds. plotly.js is fetched on first need.
const CONFIG = { displayModeBar: false, typesetMath: false, showTips: false };
let loading;

function loadPlotly() {
  loading ??= (async () => {
    const { content, dataset } = document.querySelector("meta[name=plotly]");
    // Finding its style elements already there, plotly.js makes no inline ones.
    const sheets = dataset.sheetIds.split(" ");
    await Promise.all(sheets.map((id) => load("link", { id, rel: "stylesheet", href: dataset.sheet })));
    await load("script", { src: content });
  })();
  return loading;
}

function load(tag, properties) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement(tag), properties, { onload, onerror }));
  });
}

class Figure extends HTMLElement {
  #width = 0;
  #sizes = new ResizeObserver(() => this.#fit());

  get plot() {
    return this.querySelector(".figure-plot");
  }

  async connectedCallback() {
    const { data, layout } = JSON.parse(this.querySelector("script").textContent);
    try {
      await loadPlotly();
    } catch {
      this.plot.textContent = "The chart could not be loaded. Check the connection and reload the page.";
      return;
    }
    if (!this.isConnected) return;
    this.querySelector(".loading")?.remove();
    this.#width = this.plot.clientWidth;
    await Plotly.react(this.plot, data, layout, CONFIG);
    this.dataset.drawn = "";
    if (this.isConnected) this.#sizes.observe(this.plot);
  }

  disconnectedCallback() {
    this.#sizes.disconnect();
    if (this.plot?.data) Plotly.purge(this.plot);
  }

  /** Take over the drawing of the figure that this one replaces, so that nothing flickers. */
  static inherit(fresh, old) {
    if (!old?.hasAttribute("data-drawn")) return;
    const place = fresh.querySelector(".figure-plot");
    old.#sizes.disconnect();
    old.plot.ariaLabel = place.ariaLabel;
    old.plot.style.height = place.style.height;
    place.replaceWith(old.plot);
  }

  #fit() {
    const width = this.plot.clientWidth;
    if (width && width !== this.#width) Plotly.relayout(this.plot, { autosize: true });
    this.#width = width;
  }
}

// Paper is narrower than the screen, and printing waits for no redrawing: scale what is there.
addEventListener("beforeprint", () => {
  for (const svg of document.querySelectorAll(".main-svg")) {
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
  }
});
addEventListener("afterprint", () => {
  for (const svg of document.querySelectorAll(".main-svg")) svg.removeAttribute("viewBox");
});

customElements.define("kp-figure", Figure);
export const inheritDrawing = Figure.inherit;
