// Draws a report's charts. Each is given a view box, so that it scales to the printed page.
for (const figure of document.querySelectorAll("kp-figure")) {
  const plot = figure.querySelector(".figure-plot");
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const { clientWidth: width, clientHeight: height } = plot;
  plot.replaceChildren();
  Plotly.newPlot(plot, data, { ...layout, width, height }, { displayModeBar: false, showTips: false }).then(() => {
    for (const layer of plot.querySelectorAll(".main-svg")) layer.setAttribute("viewBox", `0 0 ${width} ${height}`);
    figure.dataset.drawn = "";
  });
}
document.querySelector("[data-print]").addEventListener("click", () => print());
