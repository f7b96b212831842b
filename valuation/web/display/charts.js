// A group of charts: it draws them, moves them with the slider, and saves or enlarges one. Follows figures.js and sketch.js.

const groups = new WeakMap();
const SAVED = { width: 900, height: 480, size: 17, family: "Helvetica, Arial, sans-serif", dark: false };
const PRINTED_WIDTH = 340;

function make(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Whatever has already arrived, the headline above all, is painted before Plotly starts its work.
const afterPaint = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

async function loadPlotly(scripts) {
  for (const script of scripts)
    if (!window.Plotly) await import(new URL(script, location.href).href).catch(() => {});
  await document.fonts.ready;
}

// The frame under the slider while it is held, and otherwise the case itself. Null where there is none.
function frameOf({ panel, group }) {
  const held = window.waccLabHeld;
  if (!panel.base) return null;
  if (held === undefined || !panel.frames.length) return panel.stands ? panel.base : null;
  return panel.frames[group.data.stops.indexOf(held)] ?? null;
}

function sheetOf({ plot, panel, group, root }) {
  const style = getComputedStyle(plot), { separators } = group.data;
  const sheet = { size: parseFloat(style.fontSize), family: style.fontFamily, separators };
  if (!group.printing) return { ...sheet, width: plot.clientWidth, height: plot.clientHeight, dark: style.colorScheme === "dark" };
  const width = PRINTED_WIDTH * (root.matches(":last-child:nth-child(odd)") ? 2 : 1);
  return { ...sheet, size: 12, width, height: root.classList.contains("rows") ? 30 * panel.base.bars.length + 30 : 210, dark: false };
}

const write = (element, text) => element.textContent === text || (element.textContent = text);

function draw(view) {
  const frame = frameOf(view);
  write(view.title, frame?.title ?? view.panel.name);
  write(view.subtitle, frame?.subtitle ?? "");
  view.root.classList.toggle("blank", !frame);
  if (!frame || !window.Plotly) return;
  if (!view.figure) {
    const sheet = sheetOf(view);
    if (sheet.width < 50 || sheet.height < 30) return;
    view.figure = figureOf(view.panel, sheet);
  }
  const { layout } = view.figure, traces = view.figure.traces(frame), axes = JSON.stringify(layout);
  const sketched = frame !== view.panel.base && axes === view.axes && canSketch(traces);
  view.root.classList.toggle("sketched", sketched);
  if (sketched) return (view.sketch.innerHTML = sketchOf(layout, traces));
  view.sketch.replaceChildren();
  const marks = JSON.stringify(traces);
  if (axes !== view.axes || marks !== view.marks)
    Plotly.react(view.canvas, JSON.parse(marks), JSON.parse(axes), { displayModeBar: false });
  Object.assign(view, { axes, marks });
}

function redraw(view) {
  view.figure = null;
  draw(view);
}

async function save(view, format) {
  const frame = frameOf(view);
  const { layout, traces } = figureOf(view.panel, { ...SAVED, separators: view.group.data.separators });
  const { l, r, t, b } = layout.margin, [edge, head] = [24, 104];
  const [width, height] = [SAVED.width + 2 * edge, SAVED.height + head + edge];
  const subtitle = { text: escaped(frame.subtitle) || " ", font: { size: SAVED.size, color: INKS.quiet[0] } };
  const title = { text: `<b>${escaped(frame.title)}</b>`, subtitle, x: edge / width, y: 1 - 34 / height, font: { size: 20 } };
  const margin = { l: l + edge, r: r + edge, t: t + head, b: b + edge };
  const figure = { data: traces(frame), layout: { ...layout, title, margin, width, height, paper_bgcolor: INKS.paper[0] } };
  const href = await Plotly.toImage(figure, { format, width, height, scale: format === "png" ? 2 : 1 });
  Object.assign(document.createElement("a"), { href, download: view.panel.file + format }).click();
}

function enlarge({ root, group, buttons }) {
  buttons.alone.ariaPressed = group.root.classList.toggle("enlarged", root.classList.toggle("alone"));
  dispatchEvent(new Event("wacc-lab-enlarge"));
}

function addView(group) {
  const root = make("figure", group.root), caption = make("figcaption", root);
  // The buttons come first: at each change, Streamlit's tab searches its contents for something to focus.
  const tools = make("div", root, { className: "tools" });
  const view = { group, root, title: make("h2", caption), subtitle: make("p", caption), plot: make("div", root, { className: "plot", role: "img" }) };
  view.canvas = make("div", view.plot);
  view.sketch = view.plot.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
  view.buttons = {
    png: make("button", tools, { textContent: "PNG", onclick: () => save(view, "png") }),
    svg: make("button", tools, { textContent: "SVG", onclick: () => save(view, "svg") }),
    alone: make("button", tools, { className: "enlarge", onclick: () => enlarge(view) }),
  };
  root.onkeydown = (event) => event.key === "Escape" && root.classList.contains("alone") && enlarge(view);
  view.plot.view = view;
  group.resized.observe(view.plot);
  group.sighted.observe(view.plot);
  return view;
}

function addGroup(parent) {
  const group = { root: make("div", parent, { className: "charts" }), views: [], ended: new AbortController() };
  const on = (event, listener) => addEventListener(event, listener, { signal: group.ended.signal });
  const print = (printing) => () => {
    group.printing = printing;
    group.views.forEach(redraw);
  };
  group.resized = new ResizeObserver((entries) => group.ready && !group.printing && entries.forEach(({ target }) => redraw(target.view)));
  // A chart that is out of sight sits out the drag, and catches up when it is seen or the slider is let go.
  group.sighted = new IntersectionObserver((entries) => {
    for (const { target: { view }, isIntersecting } of entries) if ((view.inSight = isIntersecting) && group.ready) draw(view);
  });
  on("wacc-lab-frame", () => group.views.filter((view) => view.inSight || window.waccLabHeld === undefined).forEach(draw));
  on("beforeprint", print(true));
  on("afterprint", print(false));
  return group;
}

function removeView(view) {
  view.group.resized.unobserve(view.plot);
  view.group.sighted.unobserve(view.plot);
  window.Plotly?.purge(view.canvas);
  if (view.root.classList.contains("alone")) enlarge(view);
  view.root.remove();
}

function describe(view, panel, words) {
  const rows = panel.kind ? panel.kind === "Bars" && !panel.base.upright : view.root.classList.contains("rows");
  if (panel.base) {
    panel.frames = panel.frames.map((changes) => changes && { ...panel.base, ...changes });
    view.root.style.setProperty("--rows", rows ? panel.base.bars.length + 0.8 * panel.base.rules.some((rule) => rule[1]) : 0);
  }
  Object.assign(view, { panel, figure: null });
  view.title.dataset.tag = panel.tag ?? "";
  view.root.classList.toggle("rows", rows);
  view.root.classList.toggle("still", !panel.frames?.length);
  view.plot.ariaLabel = panel.alt ?? panel.name;
  for (const [name, button] of Object.entries(view.buttons)) button.title = button.ariaLabel = words[name];
}

async function update(group) {
  const { data } = group;
  group.root.ariaBusy = true;
  await afterPaint();
  await (window.waccLabPlotly ??= loadPlotly(data.scripts));
  if (group.data !== data) return;
  group.views.forEach(draw);
  group.ready = true;
  group.root.ariaBusy = false;
  // With no Plotly at all, each chart is at least given in words.
  if (!window.Plotly) for (const view of group.views) view.canvas.textContent = view.plot.ariaLabel;
}

export default function ({ parentElement, data }) {
  if (!groups.has(parentElement)) groups.set(parentElement, addGroup(parentElement));
  const group = groups.get(parentElement);
  const { panels, words } = (group.data = JSON.parse(new TextDecoder().decode(data)));
  group.views.splice(panels.length).forEach(removeView);
  panels.forEach((panel, place) => describe((group.views[place] ??= addView(group)), panel, words));
  for (const view of group.views) if (!view.axes) view.title.textContent = frameOf(view)?.title ?? view.panel.name;
  group.root.classList.toggle("many", panels.length > 2);
  update(group);
  return () => {
    group.ended.abort();
    group.views.splice(0).forEach(removeView);
    group.root.remove();
    groups.delete(parentElement);
  };
}
