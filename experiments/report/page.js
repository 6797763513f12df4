// Shows and hides strategies in the plots, gives a point's values in a tooltip, and unpacks the compressed plots.
// It follows axes.js in one script.

const REACH = 18; // a marker within this many pixels of the pointer gets a tooltip
const SAME_PLACE = 3; // markers within this many pixels of each other share a tooltip

const tooltip = document.getElementById("tooltip");
const panels = new Map(); // the Panel of each SVG element

// Hides the strategies for which `isHidden` is true, shows those for which it is false, and leaves the others.
function update(root, isHidden) {
  for (const each of root.querySelectorAll("g[data-name], .chip")) {
    const hidden = isHidden(each.dataset.name ?? each.dataset.strategy);
    if (hidden === undefined) continue;
    each.classList.toggle("off", hidden);
    each.querySelector(".toggle")?.setAttribute("aria-pressed", !hidden);
  }
}

function fitAxes(root) {
  for (const svg of root.querySelectorAll(".panel > svg")) panels.get(svg).fit();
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

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

function showTooltip(panel, chosen) {
  const together = [...markers(panel)].filter((marker) => distance(marker, chosen) < SAME_PLACE);
  tooltip.textContent = together.map((marker) => marker.text).join("\n");
  tooltip.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = chosen.y + 12 + tooltip.offsetHeight < clientHeight;
  tooltip.style.left = `${Math.max(4, Math.min(chosen.x + 12, clientWidth - tooltip.offsetWidth - 4))}px`;
  tooltip.style.top = `${below ? chosen.y + 12 : chosen.y - 12 - tooltip.offsetHeight}px`;
}

function hideTooltip() {
  tooltip.hidden = true;
}

function followPointer(event) {
  const pointer = { x: event.clientX, y: event.clientY };
  const near = [...markers(event.currentTarget)].filter((marker) => distance(marker, pointer) < REACH);
  if (near.length === 0) return hideTooltip();
  showTooltip(event.currentTarget, near.reduce((a, b) => (distance(b, pointer) < distance(a, pointer) ? b : a)));
}

// The left and right arrows step through the markers of the focused panel, one line after another.
function followKeys(panel) {
  let index = null;
  panel.tabIndex = 0;
  panel.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const all = [...markers(panel)];
    if (event.key === "Escape") hideTooltip();
    if (!step || event.altKey || event.metaKey || all.length === 0) return;
    event.preventDefault();
    index = index === null ? 0 : (index + step + all.length) % all.length;
    showTooltip(panel, all[index]);
  });
  panel.addEventListener("blur", hideTooltip);
}

// A click in any legend applies to all plots. `choices` keeps the clicks for the plots that are unpacked later.
const choices = [];

function choose(isHidden) {
  choices.push(isHidden);
  update(document, isHidden);
  fitAxes(document);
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
  for (const svg of figure.querySelectorAll(".panel > svg")) {
    panels.set(svg, new Panel(svg));
    svg.addEventListener("pointermove", followPointer);
    svg.addEventListener("click", followPointer);
    svg.addEventListener("mouseleave", hideTooltip);
    followKeys(svg);
  }
  fitAxes(figure);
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
addEventListener("scroll", hideTooltip);
document.body.classList.add("live");
