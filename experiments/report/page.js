// Shows and hides strategies in the plots, gives a point's values in a tooltip, and unpacks the compressed plots.
"use strict";

const REACH = 18; // a marker within this many pixels of the pointer gets a tooltip
const SAME_PLACE = 3; // markers within this many pixels of each other share a tooltip

const tooltip = document.getElementById("tooltip");

// Hides the strategies for which `isHidden` is true, shows those for which it is false, and leaves the others.
function update(root, isHidden) {
  for (const each of root.querySelectorAll("g[data-name], .chip")) {
    const hidden = isHidden(each.dataset.name ?? each.dataset.strategy);
    if (hidden === undefined) continue;
    each.classList.toggle("off", hidden);
    each.querySelector(".toggle")?.setAttribute("aria-pressed", !hidden);
  }
}

function highlight(figure, name) {
  for (const line of figure.querySelectorAll("g[data-name]")) {
    line.classList.toggle("faded", name !== null && line.dataset.name !== name);
  }
}

function* markers(panel) {
  for (const marks of panel.querySelectorAll("g[data-name]:not(.off) > [data-tooltips]")) {
    const toScreen = marks.getScreenCTM();
    for (const [index, text] of marks.dataset.tooltips.trimEnd().split("\n").entries()) {
      const point = marks.points.getItem(index);
      const { x, y } = point.matrixTransform(toScreen);
      if (point.y >= 0) yield { x, y, text: `${marks.parentNode.dataset.name}: ${text}` };
    }
  }
}

function showTooltip(event) {
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const pointer = { x: event.clientX, y: event.clientY };
  const near = [...markers(event.currentTarget)].filter((marker) => distance(marker, pointer) < REACH);
  tooltip.hidden = near.length === 0;
  if (tooltip.hidden) return;
  const nearest = near.reduce((a, b) => (distance(b, pointer) < distance(a, pointer) ? b : a));
  const together = near.filter((marker) => distance(marker, nearest) < SAME_PLACE);
  tooltip.textContent = together.map((marker) => marker.text).join("\n");
  const { clientWidth, clientHeight } = document.documentElement;
  const below = nearest.y + 12 + tooltip.offsetHeight < clientHeight;
  tooltip.style.left = `${Math.max(4, Math.min(nearest.x + 12, clientWidth - tooltip.offsetWidth - 4))}px`;
  tooltip.style.top = `${below ? nearest.y + 12 : nearest.y - 12 - tooltip.offsetHeight}px`;
}

// A click in any legend applies to all plots. `choices` keeps the clicks for the plots that are unpacked later.
const choices = [];

function choose(isHidden) {
  choices.push(isHidden);
  update(document, isHidden);
}

function activate(figure) {
  const chips = [...figure.querySelectorAll(".chip")];
  const crowd = chips.filter((chip) => "startsHidden" in chip.dataset).map((chip) => chip.dataset.strategy);
  for (const isHidden of [(name) => crowd.includes(name), ...choices]) update(figure, isHidden);
  for (const chip of chips) {
    const name = chip.dataset.strategy;
    chip.querySelector(".toggle").addEventListener("click", () => {
      const hide = !chip.classList.contains("off");
      choose((other) => (other === name ? hide : undefined));
      highlight(figure, null);
    });
    chip.querySelector(".only").addEventListener("click", () => choose((other) => other !== name));
    chip.addEventListener("pointerenter", () => highlight(figure, chip.classList.contains("off") ? null : name));
    chip.addEventListener("pointerleave", () => highlight(figure, null));
  }
  figure.querySelector(".all").addEventListener("click", () => choose(() => false));
  for (const panel of figure.querySelectorAll(".panel > svg")) {
    panel.addEventListener("pointermove", showTooltip);
    panel.addEventListener("click", showTooltip);
    panel.addEventListener("mouseleave", () => (tooltip.hidden = true));
  }
  // These SVG titles name the lines when scripts are off. Otherwise they would cover the tooltip.
  for (const title of figure.querySelectorAll(".panel title")) title.remove();
}

async function unpack(details) {
  const bytes = Uint8Array.from(atob(details.dataset.compressed), (char) => char.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  details.insertAdjacentHTML("beforeend", await new Response(stream).text());
  activate(details.querySelector("figure"));
}

document.querySelectorAll("figure").forEach(activate);
for (const details of document.querySelectorAll("[data-compressed]")) {
  details.addEventListener("toggle", () => unpack(details), { once: true });
}
addEventListener("scroll", () => (tooltip.hidden = true));
document.body.classList.add("live");
