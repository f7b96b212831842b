// A figure's marks as plain SVG, laid over Plotly's axes while the slider is held.
// Plotly checks every trace anew for each frame, which leaves four charts far short of the screen's rate.

const TOWARDS = { top: -1, left: -1, middle: 0, center: 0, bottom: 1, right: 1 };
const TURNS = { up: 0, right: 90, down: 180, left: 270 };
const DASHES = { dash: "9 9", dot: "3 3" };

const canSketch = (traces) => traces.every((trace) => trace.type !== "heatmap" && !trace.fill);
const entry = (item, place) => (Array.isArray(item) ? item[place] : item);

function scalesOf({ width, height, margin, xaxis, yaxis }) {
  const area = { width: width - margin.l - margin.r, height: height - margin.t - margin.b };
  const scale = ([low, high], from, to) => (value) => +(from + ((value - low) / (high - low)) * (to - from)).toFixed(1);
  return { ...area, x: scale(xaxis.range, 0, area.width), y: scale(yaxis.range, area.height, 0) };
}

function sketchBars(trace, scales) {
  const [along, across] = trace.orientation === "h" ? ["x", "y"] : ["y", "x"];
  return trace.base.map((base, place) => {
    const ends = {
      [along]: [base, base + trace[along][place]].map(scales[along]),
      [across]: [-0.5, 0.5].map((half) => scales[across](trace[across][place] + half * trace.width)),
    };
    return `<path d="M${ends.x[0]},${ends.y[0]}H${ends.x[1]}V${ends.y[1]}H${ends.x[0]}Z" fill="${trace.marker.color[place]}"/>`;
  });
}

function sketchLine({ line }, points) {
  const path = points.map((at, place) => (at ? `${points[place - 1] ? "L" : "M"}${at}` : "")).join("");
  return `<path d="${path}" fill="none" stroke="${line.color}" stroke-width="${line.width}" stroke-dasharray="${DASHES[line.dash] ?? ""}"/>`;
}

function sketchMarker({ marker, line }, at) {
  const radius = marker.size / 2, turn = TURNS[marker.symbol?.replace("triangle-", "")];
  const shape = turn === undefined ? `circle r="${radius}"` : `path d="M${-1.15 * radius},${radius / 2}H${1.15 * radius}L0,${-radius}Z"`;
  const edge = marker.line ? `stroke="${marker.line.color}" stroke-width="${marker.line.width}"` : "";
  return `<${shape} transform="translate(${at}) rotate(${turn ?? 0})" fill="${marker.color ?? line.color}" ${edge}/>`;
}

// The text is escaped already, apart from its own marks of weight and of line breaks.
function sketchText(trace, [x, y], place, font) {
  const text = trace.text[place], lines = text.replace(/<\/?b>/g, "").split("<br>");
  const [down, right] = trace.textposition[place].split(" ").map((side) => TOWARDS[side]);
  const size = trace.textfont.size ?? font.size, gap = trace.marker ? trace.marker.size / 1.6 + 1 : 0;
  const top = y + 0.75 * size + down * gap + ((down - 1) * (1.3 * lines.length - 0.3) * size) / 2;
  const look = `font-size="${size}" font-weight="${text.startsWith("<b>") ? 700 : 400}" fill="${entry(trace.textfont.color, place) ?? font.color}"`;
  const anchor = `text-anchor="${["end", "middle", "start"][right + 1]}" class="${trace.textfont.shadow ? "halo" : ""}"`;
  return lines.map((line, row) => `<text x="${x + right * gap}" y="${top + 1.3 * size * row}" ${anchor} ${look}>${line}</text>`).join("");
}

function sketchOf(layout, traces) {
  const scales = scalesOf(layout), clipped = [], free = [];
  for (const trace of traces) {
    if (trace.type === "bar") {
      clipped.push(...sketchBars(trace, scales));
      continue;
    }
    const points = trace.x.map((x, place) => known(x) && known(trace.y[place]) && [scales.x(x), scales.y(trace.y[place])]);
    if (trace.mode.includes("lines")) clipped.push(sketchLine(trace, points));
    points.forEach((at, place) => {
      if (at && trace.mode.includes("markers")) (trace.line ? clipped : free).push(sketchMarker(trace, at));
      if (at && trace.text?.[place]) free.push(sketchText(trace, at, place, layout.font));
    });
  }
  const area = `<svg width="${scales.width}" height="${scales.height}">${clipped.join("")}</svg>`;
  return `<g transform="translate(${layout.margin.l},${layout.margin.t})">${area}${free.join("")}</g>`;
}
