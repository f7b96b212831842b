// The story's slider. From the first move until the server has taken the released value, it shows the
// frame of the stop under the thumb: its headline here, and through an event its charts.

const sliders = new WeakMap();
const RESEND_AFTER = 3000;

const headline = () => document.querySelector(".st-key-headline .headline");

// Until the server has rewritten the address, the released value rides along in it.
function markAddress(value) {
  const address = new URL(location.href);
  if (value === undefined) address.searchParams.delete("drag");
  else address.searchParams.set("drag", value);
  if (address.href !== location.href) history.replaceState(history.state, "", address);
}

function placeOf({ input, data }) {
  return Math.round((input.valueAsNumber - data.stops[0]) / data.step);
}

function paint(slider) {
  const { input, data, live } = slider, place = placeOf(slider);
  const html = live ? data.headlines[place] : data.standing;
  if (headline() && (live || slider.overwritten)) headline().innerHTML = html;
  slider.overwritten = live;
  slider.watcher.takeRecords();
  input.style.setProperty("--filled", `${(100 * place) / (data.stops.length - 1) || 0}%`);
  input.ariaValueText = (live ? data.texts[place] : data.text) ?? "";
  const box = document.querySelector(`.st-key-${data.box} input`)?.parentElement;
  if (live) box?.setAttribute("data-held", data.texts[place]);
  else document.querySelector("[data-held]")?.removeAttribute("data-held");
  document.documentElement.classList.toggle("dragging", live);
  const held = live ? data.stops[place] : undefined;
  if (held === window.waccLabHeld) return;
  window.waccLabHeld = held;
  dispatchEvent(new Event("wacc-lab-frame"));
}

function release(slider) {
  slider.holding = false;
  if (!slider.live) return;
  const value = slider.data.stops[placeOf(slider)];
  if (value === slider.sent?.value) return;
  if (!slider.sent && value === slider.data.value) {
    slider.live = false;
    return paint(slider);
  }
  slider.sent = { value, at: Math.max(Date.now(), slider.data.done + 1, (slider.sent?.at ?? 0) + 1) };
  slider.post(slider.sent);
  markAddress(value);
}

function addSlider(parent) {
  const input = parent.appendChild(Object.assign(document.createElement("input"), { type: "range", className: "story" }));
  const slider = { input, live: false };
  // An answer to an earlier release must not replace the frame that is held now.
  slider.watcher = new MutationObserver(() => slider.live && paint(slider));
  input.onpointerdown = input.onkeydown = () => (slider.holding = true);
  input.onpointerup = input.onkeyup = input.onblur = input.ontouchend = () => release(slider);
  input.onchange = (event) => (!slider.holding || !event.isTrusted) && release(slider);
  input.oninput = () => {
    slider.live = true;
    const container = document.querySelector(".st-key-headline");
    if (container) slider.watcher.observe(container, { childList: true, subtree: true });
    paint(slider);
  };
  return slider;
}

export default function ({ parentElement, data, setStateValue }) {
  if (!sliders.has(parentElement)) sliders.set(parentElement, addSlider(parentElement));
  const slider = sliders.get(parentElement), { input } = slider;
  Object.assign(slider, { data, post: (stop) => setStateValue("stop", { ...stop, sent: Date.now() }) });
  if (slider.sent && slider.sent.at <= data.done) slider.sent = null;
  if (slider.sent && Date.now() - slider.sent.at > RESEND_AFTER) slider.post(slider.sent);
  slider.live &&= Boolean(data.stops.length && (slider.holding || slider.sent));
  markAddress(slider.sent?.value);

  input.ariaLabel = data.label;
  input.disabled = !data.stops.length;
  if (data.stops.length) Object.assign(input, { min: data.stops[0], max: data.stops.at(-1), step: data.step });
  if (data.stops.length && !slider.live) input.value = data.value;
  paint(slider);
  return () => {
    slider.watcher.disconnect();
    document.documentElement.classList.remove("dragging");
    window.waccLabHeld = undefined;
    input.remove();
    sliders.delete(parentElement);
  };
}
