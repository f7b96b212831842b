// From a chart as chart.py describes it to a Plotly figure: ranges, margins and the place of each label.
// Each kind takes every frame, so that its axes suit them all, and returns the layout and a function
// from one frame to its traces. Nothing here computes a figure: it only positions those it is given.

// After Okabe and Ito's palette for colour-blind readers: a tone for light pages, and one for dark.
const INKS = {
  ku: ["#2470b3", "#62aef0"], kd: ["#b36b00", "#f0a93c"], ke: ["#0b8262", "#35c79d"],
  miles_ezzell: ["#a8508a", "#df93c4"], fernandez: ["#b8480f", "#f08a55"], wacc: ["#6f52c0", "#ad97f0"],
  operations: ["#3b5573", "#5d7ea6"], debt_shield: ["#7fb8e8", "#8cc4f2"], equity_shield: ["#e3b23c", "#e8c25e"],
  debt: ["#6b7683", "#727e8c"], equity: ["#0b8262", "#12866a"], tax: ["#b8480f", "#b9541f"],
  classical: ["#6f52c0", "#ad97f0"], integrated: ["#0d7f8c", "#43c4d3"], shortcut: ["#c04a5a", "#e87a88"],
  price: ["#a86400", "#f0a93c"], accent: ["#0b62a4", "#7dbbf0"], range: ["#7fb8e8", "#3f7cb3"],
  neutral: ["#6f7b88", "#9aa6b3"], text: ["#1b2430", "#eef2f6"], quiet: ["#566373", "#aab5c1"],
  grid: ["#e6eaef", "#27313c"], paper: ["#ffffff", "#10161d"],
};

// An axis gives up on frames that reach more than so many times as far as the case, rather than flatten it.
const FURTHEST = 3;
const ruler = document.createElement("canvas").getContext("2d");
const known = (x) => typeof x === "number";
const largest = (numbers) => numbers.reduce((a, b) => Math.max(a, b), 0);
const escaped = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/\n/g, "<br>");

// What the kinds draw with: the size of the sheet, its colours, and the measure of its type.
function drawingKit({ width, height, size, family, dark, separators }) {
  const widths = new Map();
  const ink = (name) => INKS[name][+dark];
  function measure(text) {
    if (!widths.has(text)) {
      ruler.font = `600 ${size}px ${family}`;
      widths.set(text, largest(text.split("\n").map((line) => ruler.measureText(line).width)));
    }
    return widths.get(text);
  }
  function wrap(text, room, most = 3) {
    const lines = [];
    for (const word of text.split(" "))
      if (lines.length && measure(`${lines.at(-1)} ${word}`) <= room) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    return lines.slice(0, most).join("\n") + (lines.length > most ? "…" : "");
  }
  function inkOn(name) {
    const [red, green, blue] = ink(name).match(/\w\w/g).map((pair) => parseInt(pair, 16));
    return 0.3 * red + 0.59 * green + 0.11 * blue > 140 ? INKS.text[0] : INKS.paper[0];
  }
  const words = (items, font) => ({
    mode: "text", hoverinfo: "skip", cliponaxis: false,
    x: items.map((item) => item.x), y: items.map((item) => item.y),
    text: items.map(({ text, bold }) => (bold && text ? `<b>${escaped(text)}</b>` : escaped(text))),
    textposition: items.map((item) => item.side ?? "middle right"),
    textfont: { color: items.map((item) => item.colour ?? ink("text")), ...font },
  });
  const axis = (more) => ({
    fixedrange: true, automargin: false, showgrid: false, zeroline: false, tickangle: 0,
    tickfont: { color: ink("quiet") }, ...more,
  });
  const layout = (more) => ({
    width, height, separators, showlegend: false, dragmode: false, barmode: "overlay",
    paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
    font: { family, size, color: ink("text") }, hoverlabel: { namelength: -1 }, ...more,
  });
  const halo = { shadow: Array(4).fill(`0 0 3px ${ink("paper")}`).join() };
  return { halo, width, height, size, line: 1.3 * size, ink, inkOn, measure, wrap, words, axis, layout };
}

function extent(numbers) {
  const present = numbers.filter(known);
  return present.length ? [present.reduce((a, b) => Math.min(a, b)), present.reduce((a, b) => Math.max(a, b))] : [0, 1];
}

// Named positions, thinned out until their labels fit.
function namedTicks(kit, labels, length) {
  const slot = length / labels.length;
  const texts = labels.map((label) => kit.wrap(label, slot - 2));
  const longest = largest(texts.map(kit.measure));
  const shrink = labels.length <= 9 ? Math.max(0.7, Math.min(1, (slot - 3) / longest)) : 1;
  const every = shrink * longest + 2 <= slot ? 1 : Math.ceil((shrink * longest + kit.size) / slot);
  const shown = (_, place) => place % every === 0;
  return {
    lines: largest(texts.map((text) => text.split("\n").length)),
    ticks: {
      tickvals: [...labels.keys()].filter(shown), ticktext: texts.filter(shown).map(escaped),
      tickfont: { color: kit.ink("quiet"), size: shrink * kit.size },
    },
  };
}

// An axis of numbers that ends on round ticks, unless its end was given.
function numberedTicks(kit, [, rate, span], numbers, count) {
  let [low, high] = extent(numbers).map((end, side) => span[side] ?? end);
  if (high - low <= 1e-7 * Math.abs(high)) {
    const margin = Math.abs(high) * 0.1 || 0.1;
    [low, high] = [span[0] ?? low - margin, high + margin];
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const dtick = power * [1, 2, 2.5, 5, 10].find((step) => (high - low) / (step * power) <= count + 1e-6);
  const range = [span[0] ?? Math.floor(low / dtick + 1e-9) * dtick, span[1] ?? Math.ceil(high / dtick - 1e-9) * dtick];
  const huge = Math.max(...range.map(Math.abs)) >= 1e12;
  const written = (x) => (rate ? 100 * x : x).toLocaleString("en", { maximumFractionDigits: 6 }) + (rate ? "%" : "");
  const room = largest([...range, range[1] - dtick].map((x) => kit.measure(huge ? "−0.00e+00" : written(Math.round(x / dtick) * dtick))));
  const tickformat = huge ? ".3~e" : rate ? ",~%" : ",~f";
  return { room, ticks: { range, dtick, tick0: 0, tickformat, hoverformat: rate ? ".2%" : ",.4~f" } };
}

// Moves labels apart where they would overlap, within the plot. Places are in pixels.
function spread(kit, labels, height) {
  const tall = (label) => kit.line * 0.9 * label.text.split("\n").length;
  const meet = (a, b) => a.left < b.left + kit.measure(b.text) && b.left < a.left + kit.measure(a.text);
  const rising = labels.filter((label) => label.text).sort((a, b) => a.up - b.up);
  const push = (order, sign, limit) =>
    order.forEach((label, place) => {
      label.up = sign * Math.max(sign * label.up, sign * limit + (tall(label) - kit.line) / 2);
      for (const other of order.slice(0, place).filter((each) => meet(each, label)))
        label.up = sign * Math.max(sign * label.up, sign * other.up + (tall(other) + tall(label)) / 2);
    });
  push(rising, 1, 0);
  push(rising.reverse(), -1, height);
}

function Lines(kit, frames, standing) {
  const { x, y } = frames[0];
  const linesOf = (some) => [...new Set(some.flatMap((frame) => frame.lines))], lines = linesOf(frames);
  const along = (some, place, name) => [
    ...linesOf(some).flatMap((line) => line[place]),
    ...some.flatMap((frame) => frame.points.map((point) => point[place - 1])),
    ...some.flatMap((frame) => frame.rules.map((rule) => (rule[3] === name ? rule[0] : undefined))),
  ];
  function heights(some) {
    const xs = along(some, 1, "x");
    return along(some, 2, "y").filter((_, at) => !(xs[at] < (x[2][0] ?? -Infinity) || xs[at] > (x[2][1] ?? Infinity)));
  }
  const [lowest, highest] = extent(heights(standing)), slack = ((FURTHEST - 1) / 2) * Math.max(highest - lowest, 0.15 * Math.abs(highest)) || Infinity;
  const inReach = heights(frames).filter((height) => height >= lowest - slack && height <= highest + slack);
  const named = (label) => kit.wrap(label, 0.24 * kit.width);
  const beside = [...lines.map((line) => line[0]), ...frames[0].rules.filter((rule) => rule[3] === "y").map((rule) => rule[1])];
  const up = numberedTicks(kit, y, inReach, Math.max(3, Math.min(6, kit.height / (3 * kit.size))));
  const margin = { l: up.room + 8 + (y[0] ? kit.line + 6 : 0), r: largest(beside.map(named).map(kit.measure)) + 1.5 * kit.size, t: 0.8 * kit.size };
  const width = kit.width - margin.l - margin.r;
  const across = x[3].length ? namedTicks(kit, x[3], width) : numberedTicks(kit, x, along(frames, 1, "x"), Math.max(2, Math.min(6, width / (5 * kit.size))));
  across.ticks.range ??= [-0.3, x[3].length - 0.7];
  margin.b = kit.line * ((across.lines ?? 1) + (x[0] ? 1 : 0)) + 10;
  const height = kit.height - margin.t - margin.b;
  const [[x0, x1], [y0, y1]] = [across.ticks.range, up.ticks.range];
  const toPixels = (a, b) => ({ left: ((a - x0) / (x1 - x0)) * width, up: ((b - y0) / (y1 - y0)) * height });
  const within = (pixels, most) => Math.max(0.01, Math.min(most - 0.01, pixels));
  const toData = ({ left, up }) => ({ x: x0 + (within(left, width) / width) * (x1 - x0), y: y0 + (within(up, height) / height) * (y1 - y0) });
  const isInside = ({ left, up }) => left > -0.5 && left < width + 0.5 && up > -0.5 && up < height + 0.5;
  const title = (text) => ({ text: escaped(text), standoff: 4, font: { size: kit.size, color: kit.ink("quiet") } });

  // Where a line leaves the plot.
  function crossing(inner, outer) {
    const part = (key, most) => (within(outer[key], most) - inner[key]) / (outer[key] - inner[key]) || 1;
    const share = Math.max(0, Math.min(1, part("left", width), part("up", height)));
    return { left: inner.left + share * (outer.left - inner.left), up: inner.up + share * (outer.up - inner.up) };
  }
  function stroke([label, xs, ys, ink, style]) {
    const line = { color: kit.ink(ink), width: kit.size * ({ strong: 0.22, dots: 0.17 }[style] ?? 0.12), dash: style === "dashed" ? "dash" : "solid" };
    const area = style === "area" && { fill: "tozeroy", fillcolor: `${kit.ink(ink)}99`, line: { width: 0, shape: "hvh" } };
    return { mode: style === "dots" ? "lines+markers" : "lines", name: escaped(label), x: xs, y: ys, line, marker: { size: 0.5 * kit.size }, ...area };
  }
  function endLabel([label, xs, ys, ink]) {
    const path = xs.map((a, at) => known(a) && known(ys[at]) && toPixels(a, ys[at]));
    const last = path.findLastIndex((at) => at && isInside(at));
    const end = path[last + 1] && path[last] ? crossing(path[last], path[last + 1]) : path[last];
    return { left: 0, up: 0, ...end, text: end && label ? named(label).replace(/^/gm, "\u00a0\u00a0\u00a0") : "", colour: kit.ink(ink), bold: true };
  }
  // The first corner of a point where its text is inside the plot and clear of the lines.
  function freeCorner(at, text, lines) {
    const [long, tall] = [kit.measure(text) + 6, kit.line + 4];
    const crosses = ([, xs, ys], left, up) =>
      xs.some((a, next) => {
        if (!next || ![a, ys[next], xs[next - 1], ys[next - 1]].every(known)) return false;
        const [from, to] = [toPixels(xs[next - 1], ys[next - 1]), toPixels(a, ys[next])];
        const heights = [left, left + long].map((edge) => from.up + (to.up - from.up) * Math.max(0, Math.min(1, (edge - from.left) / (to.left - from.left))));
        return to.left > left && from.left < left + long && Math.max(...heights) > up + 5 && Math.min(...heights) < up + tall - 5;
      });
    const corners = [["top left", -long, 0], ["bottom right", 0, -tall], ["top center", -long / 2, 4], ["top right", 0, 0], ["bottom left", -long, -tall]]
      .map(([side, across, up]) => ({ side, left: within(at.left, width) + across, up: within(at.up, height) + up }))
      .filter(({ left, up }) => left > 4 && left + long < width + 6 && up > -4 && up + tall < height + 12);
    return (corners.find(({ left, up }) => !lines.some((line) => crosses(line, left, up))) ?? corners[0])?.side ?? "top center";
  }
  function marker([a, b, text, ink], lines) {
    const at = toPixels(a, b), drawn = known(a) && known(b);
    const beyond = at.left > width + 0.5 ? "right" : at.up > height + 0.5 ? "up" : at.up < -0.5 ? "down" : at.left < -0.5 ? "left" : "";
    const side = freeCorner(at, text, lines);
    const place = toData(at);
    return {
      mode: "markers+text", x: [drawn ? place.x : null], y: [place.y], text: [`<b>${escaped(text)}</b>`], textposition: [side],
      hoverinfo: "skip", cliponaxis: false, textfont: kit.halo,
      marker: { size: kit.size, color: kit.ink(ink), symbol: beyond ? `triangle-${beyond}` : "circle", line: { color: kit.ink("paper"), width: 1.5 } },
    };
  }
  function ruleLabel([at, text, ink, axis], place) {
    const pixels = axis === "y" ? toPixels(x1, at) : { left: toPixels(at, y1).left, up: height - place };
    return { ...pixels, text: text && known(at) && isInside(pixels) ? (axis === "y" ? named(text) : text).replace(/^/gm, "\u00a0\u00a0") : "", colour: kit.ink(ink) };
  }
  return {
    layout: kit.layout({
      margin, hovermode: "closest",
      xaxis: kit.axis({ ...across.ticks, title: title(x[0]), ticklen: 4, ticks: "outside", tickcolor: "rgba(0,0,0,0)" }),
      yaxis: kit.axis({ ...up.ticks, title: title(y[0]), showgrid: true, gridcolor: kit.ink("grid"), ticksuffix: " " }),
    }),
    traces(frame) {
      const labels = [...frame.lines.map(endLabel), ...frame.rules.map(ruleLabel)];
      spread(kit, labels, height);
      return [
        ...frame.rules.map((rule) => ruleTrace(kit, rule, rule[3], rule[3] === "x" ? [y0, y1] : [x0, x1])),
        ...frame.lines.map(stroke),
        ...frame.points.map((point) => marker(point, frame.lines)),
        kit.words(labels.map((label) => ({ ...label, ...toData(label) })), kit.halo),
      ];
    },
  };
}

function ruleTrace(kit, [at, , ink, , dashed], axis, ends) {
  const line = { color: kit.ink(ink), width: 1.5, dash: dashed ? "dot" : "solid" };
  return { mode: "lines", hoverinfo: "skip", line, [axis]: [at, at], [axis === "x" ? "y" : "x"]: ends };
}

const endsOf = (bar) => bar[1].flatMap((part) => part.slice(0, 2)).filter(known);
const valuesOf = (frames) => frames.flatMap((frame) => [...frame.bars.flatMap(endsOf), ...frame.rules.map((rule) => rule[0])]);

function barTrace(kit, bars, upright, thickness) {
  const parts = bars.flatMap((bar, place) => bar[1].map((part) => ({ bar, place, part })));
  return {
    type: "bar", orientation: upright ? "v" : "h", width: thickness, hoverinfo: "text",
    [upright ? "x" : "y"]: parts.map(({ place }) => place),
    [upright ? "y" : "x"]: parts.map(({ part: [start, end] }) => (known(start) && known(end) ? end - start : 0)),
    base: parts.map(({ part }) => part[0] ?? 0),
    hovertext: parts.map(({ bar, part }) => escaped([bar[0], part[3], bar[4], bar[2]].filter(Boolean).join("\n"))),
    marker: { color: parts.map(({ part }) => kit.ink(part[2])), line: { width: 0 } },
  };
}

// A key to the parts that are too small to hold their names. Its room is that of the fullest frame.
function keyOf(kit, frames, fits) {
  function entries(frame) {
    const parts = frame.bars.flatMap((bar) => bar[1]).filter((part) => part[3] && known(part[1]) && part[0] !== part[1]);
    const unnamed = new Map(parts.filter((part) => !parts.some((other) => other[3] === part[3] && fits(other))).map((part) => [part[3], part[2]]));
    let [left, row] = [kit.width, 0];
    return [...unnamed].reverse().map(([label, ink]) => {
      const room = kit.measure(label) + 1.6 * kit.size;
      if (left < room && left < kit.width) [left, row] = [kit.width, row + 1];
      return { label, ink, row, left: Math.max(1, (left -= room) + 0.6 * kit.size) };
    });
  }
  return {
    room: kit.line * largest(frames.flatMap(entries).map(({ row }) => row + 1.2)),
    words: (frame, place) =>
      entries(frame).flatMap(({ label, ink, row, left }) => [
        { ...place(left, kit.line * (row + 0.65)), text: "■", colour: kit.ink(ink) },
        { ...place(left + 0.9 * kit.size, kit.line * (row + 0.65)), text: label, colour: kit.ink("quiet") },
      ]),
  };
}

// The horizontal axis is in pixels' proportion throughout, so that the labels can live inside it.
function Rows(kit, frames, standing) {
  const bars = frames.flatMap((frame) => frame.bars), count = largest(frames.map((frame) => frame.bars.length));
  const named = (label) => kit.wrap(label, (kit.height < 2.8 * kit.size * count ? 0.52 : 0.42) * kit.width, 2);
  const room = (place, write = (text) => text) => largest(bars.map((bar) => (bar[place] ? kit.measure(write(bar[place])) + 0.7 * kit.size : 0)));
  const [before, after] = [room(0, named) + room(4), room(2) + 2 + kit.size * (frames.length > 1)];
  const reach = FURTHEST * largest(valuesOf(standing).filter(known).map(Math.abs)) || Infinity;
  const cut = (value) => (known(value) ? Math.max(-reach, Math.min(reach, value)) : value);
  const shortened = ([label, parts, text, ...rest]) => {
    const isCut = parts.some(([, end]) => cut(end) !== end);
    return [label, parts.map(([start, end, ...look]) => [cut(start), cut(end), ...look]), isCut ? `» ${text}` : text, ...rest];
  };
  const [low, high] = extent(valuesOf(frames).map(cut));
  const unit = (high - low || 1) / Math.max(20, kit.width - before - after);
  const range = [low - before * unit, low + (kit.width - before) * unit];
  const fits = ([start, end, , label]) => Math.abs(end - start) / unit > kit.measure(label) + 0.7 * kit.size;
  const key = keyOf(kit, frames, fits);
  const headed = frames[0].rules.some((rule) => rule[1]);
  const pitch = Math.min((kit.height > 20 * kit.size ? 7 : 4) * kit.size, (kit.height - key.room) / (count + 0.8 * headed));
  const top = headed ? -1.3 : -0.5, gap = 0.4 * kit.size * unit;
  const ends = (bar) => (endsOf(bar).length ? extent(endsOf(bar)) : [low, low]);
  function ruleLabels(rules) {
    const [first] = extent(rules.filter((rule) => rule[1]).map((rule) => rule[0]));
    const paired = rules.filter((rule) => rule[1]).length > 1;
    return rules.map(([at, text, ink]) => {
      const length = kit.measure(text) * unit, start = at - length * (!paired ? 0.5 : at === first ? 1 : 0);
      const x = Math.min(start, range[1] - length * (paired && at === first ? 2.2 : 1));
      return { x, y: -0.95, text: known(at) ? text : "", colour: kit.ink(ink), bold: true };
    });
  }
  return {
    layout: kit.layout({
      margin: { l: 0, r: 0, t: 0, b: kit.height - key.room - pitch * (count - 0.5 - top) },
      xaxis: kit.axis({ range, visible: false }), yaxis: kit.axis({ range: [count - 0.5 + key.room / pitch, top], visible: false }),
    }),
    traces: ({ bars, rules }) => marks(bars.map(shortened), rules),
  };
  function marks(bars, rules) {
    return [
      barTrace(kit, bars, false, Math.min(0.72, Math.max(0.6, (2.6 * kit.size) / pitch))),
      ...rules.map((rule) => ruleTrace(kit, rule, "x", [-0.55, count - 0.5])),
      kit.words(bars.map(([label, , , bold], y) => ({ x: range[0] + unit / 10, y, text: named(label), bold }))),
      kit.words([
        ...bars.map((bar, y) => ({ x: ends(bar)[1] + gap, y, text: bar[2], bold: bar[3] })),
        ...bars.flatMap((bar, y) => (room(4) ? { x: ends(bar)[0] - gap, y, text: bar[4], side: "middle left" } : [])),
      ], rules.length ? kit.halo : {}),
      kit.words([
        ...bars.flatMap((bar, y) =>
          bar[1].filter((part) => part[3]).map((part) => (
            { x: Math.min(part[0], part[1]) + gap, y, text: known(part[1]) && fits(part) ? part[3] : "", colour: kit.inkOn(part[2]) }
          ))),
        ...(headed ? ruleLabels(rules) : []),
        ...key.words({ bars }, (left, down) => ({ x: range[0] + left * unit, y: count - 0.5 + down / pitch })),
      ]),
    ];
  }
}

function Columns(kit, frames) {
  const labels = frames[0].bars.map((bar) => bar[0]), slot = kit.width / labels.length;
  const { lines, ticks } = namedTicks(kit, labels, kit.width);
  const [low, high] = extent([0, ...valuesOf(frames)]);
  const key = keyOf(kit, frames, () => false), below = kit.line * lines + 6;
  const unit = (high - low || 1) / (kit.height - below - key.room - 1.2 * kit.line);
  const top = high + (1.2 * kit.line + key.room) * unit;
  const longest = largest(frames.flatMap((frame) => frame.bars.map((bar) => kit.measure(bar[2]))));
  const shrink = Math.max(0.72, Math.min(1, (slot - 2) / longest)), every = Math.ceil((shrink * longest) / slot);
  return {
    layout: kit.layout({
      margin: { l: 0, r: 0, t: 0, b: below },
      xaxis: kit.axis({ range: [-0.5, labels.length - 0.5], ...ticks }),
      yaxis: kit.axis({ range: [low, top], showticklabels: false, zeroline: low < 0, zerolinecolor: kit.ink("neutral") }),
    }),
    traces({ bars, rules }) {
      const figures = kit.words([
        ...bars.map((bar, x) => ({ x, y: extent(endsOf(bar))[1] + 3 * unit, text: x % every ? "" : bar[2], bold: bar[3], side: "top center" })),
        ...rules.map(([y, text, ink]) => ({ x: labels.length - 0.51, y, text, colour: kit.ink(ink), side: "top left" })),
        ...key.words({ bars }, (left, down) => ({ x: left / slot - 0.5, y: top - down * unit })),
      ], { size: shrink * kit.size });
      return [barTrace(kit, bars, true, 0.76), ...rules.map((rule) => ruleTrace(kit, rule, "y", [-0.5, labels.length - 0.5])), figures];
    },
  };
}

function Heat(kit, [{ x, y, values, texts, middle, marked }]) {
  const margin = { l: largest(y[3].map(kit.measure)) + kit.line + 16, r: 2, t: 2, b: 2 * kit.line + 10 };
  const width = kit.width - margin.l - margin.r;
  const reach = largest(values.flat().filter(known).map((value) => Math.abs(value - middle))) || 1;
  const title = (text) => ({ text: escaped(text), standoff: 4, font: { size: kit.size, color: kit.ink("quiet") } });
  const cells = texts.flatMap((row, down) => row.map((text, across) => ({
    x: across, y: down, text, side: "middle center", bold: down === marked?.[0] && across === marked[1],
    colour: known(values[down][across]) ? INKS.text[0] : kit.ink("text"),
  })));
  const figures = kit.words(cells, { size: kit.size * Math.min(1, (width / x[3].length - 5) / largest(texts.flat().map(kit.measure))) });
  const outline = marked && { type: "rect", x0: marked[1] - 0.5, x1: marked[1] + 0.5, y0: marked[0] - 0.5, y1: marked[0] + 0.5, line: { color: kit.ink("accent"), width: 2 } };
  const shading = { type: "heatmap", z: values, zmin: middle - reach, zmax: middle + reach, showscale: false, xgap: 2, ygap: 2, hoverinfo: "skip" };
  return {
    layout: kit.layout({
      margin, shapes: outline ? [outline] : [],
      xaxis: kit.axis({ range: [-0.5, x[3].length - 0.5], ...namedTicks(kit, x[3], width).ticks, title: title(x[0]), ticks: "" }),
      yaxis: kit.axis({ range: [y[3].length - 0.5, -0.5], tickvals: [...y[3].keys()], ticktext: y[3].map(escaped), title: title(y[0]), ticks: "" }),
    }),
    traces: () => [{ ...shading, colorscale: [[0, "#f2bd72"], [0.5, "#f3f5f8"], [1, "#7fb8e8"]] }, figures],
  };
}

function figureOf({ kind, base, beside, frames }, sheet) {
  const draw = { Lines, Heat, Bars: base.upright ? Columns : Rows }[kind];
  const standing = [base, beside].filter(Boolean);
  return draw(drawingKit(sheet), [...standing, ...frames.filter(Boolean)], standing);
}
