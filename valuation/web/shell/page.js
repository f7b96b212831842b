// What every page needs of the browser: its language, a quiet history, and a section that fits the screen.

const SMALLEST_ZOOM = 0.4;
const PHONE = matchMedia("(max-width: 860px)");

// Streamlit adds an entry to the history for each new address, which would be one for each edit.
function keepOneHistoryEntryForEachPage() {
  const push = history.pushState.bind(history);
  let overwritten = location.href;
  history.pushState = (state, title, url) => {
    const next = new URL(url, location.href);
    if (next.pathname === location.pathname) {
      overwritten = location.href;
      return history.replaceState(state, title, url);
    }
    // A quick answer makes Streamlit write the next page's query before its path, and so onto this page's entry.
    if (next.search === location.search && new URL(overwritten).pathname === location.pathname)
      history.replaceState(history.state, title, overwritten);
    push(state, title, url);
  };
}

// Tells the styles how much of the first screen is left for the section. On a projector, shrinks it to fit.
function fit() {
  const page = document.querySelector(".st-key-page, .st-key-projected"), section = document.querySelector(".st-key-section");
  if (!page || !section || document.documentElement.matches(".dragging, .printing")) return;
  const top = section.getBoundingClientRect().top - page.getBoundingClientRect().top;
  const room = Math.floor(innerHeight - top - (document.querySelector(".st-key-top")?.offsetHeight ?? 0) - 12);
  section.style.setProperty("--room", `${room}px`);
  const fits = (zoom) => {
    section.style.zoom = zoom;
    const wide = [...section.querySelectorAll(".figures")].some((table) => table.scrollWidth > table.clientWidth + 1);
    return section.getBoundingClientRect().height <= room + 2 && !wide;
  };
  if (!page.matches(".st-key-projected") || PHONE.matches || section.querySelector(".enlarged")) return (section.style.zoom = "");
  let [low, high] = [SMALLEST_ZOOM, 1];
  if (fits(1)) return;
  for (let round = 0; round < 6; round++) {
    const middle = (low + high) / 2;
    fits(middle) ? (low = middle) : (high = middle);
  }
  fits(low);
}

function watchTheLayout() {
  let asked;
  const soon = () => (asked ??= requestAnimationFrame(() => ((asked = null), fit())));
  const sizes = new ResizeObserver(soon), watched = new WeakSet();
  const find = () => {
    for (const part of document.querySelectorAll(".st-key-heading, .st-key-headline, .st-key-notices, .st-key-section, .st-key-side"))
      if (!watched.has(part)) watched.add(part), sizes.observe(part);
  };
  addEventListener("resize", soon);
  addEventListener("wacc-lab-enlarge", soon);
  new MutationObserver((changes) => changes.some(({ target }) => !target.closest?.(".plot, .headline, figcaption")) && find())
    .observe(document.body, { childList: true, subtree: true });
  find();
}

function centre(item, strip) {
  const [own, whole] = [item, strip].map((each) => each.getBoundingClientRect());
  strip.scrollLeft += own.left + own.width / 2 - whole.left - whole.width / 2;
}

// Where the menu scrolls, it shows the page that it is on.
function showPageInMenu() {
  const links = [...document.querySelectorAll(".st-key-pages > *")];
  const here = links.find((link) => getComputedStyle(link).getPropertyValue("--here"));
  if (!here || !links.every((link) => link.textContent) || !document.querySelector(".st-key-settings p")) return false;
  centre(here, here.parentElement);
  return true;
}

// On a phone, a link to a section lands on it.
function landOnSection() {
  const chosen = document.querySelector('.st-key-sections [role="tab"][aria-selected="true"]');
  if (!chosen || !document.querySelector(".st-key-section :is(h2, p, table)")) return false;
  centre(chosen, chosen.parentElement);
  if (chosen.previousElementSibling) document.querySelector(".st-key-sections").scrollIntoView();
  return true;
}

// Tries at each change of the page until the attempt says that it is done.
function onceDrawn(attempt) {
  if (attempt()) return;
  const drawn = new MutationObserver(() => attempt() && drawn.disconnect());
  drawn.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => drawn.disconnect(), 20_000);
}

function followClicks({ target }) {
  if (target.closest(".st-key-print button")) print();
  if (target.closest(".st-key-to_inputs button")) document.querySelector(".st-key-inputs").scrollIntoView({ behavior: "smooth" });
  if (target.closest(".verdict.wrong")) document.querySelector('.st-key-side [role="alert"]')?.scrollIntoView({ block: "center" });
}

// Given to Streamlit, an emoji would cost the first visitor the loading of its whole table of them.
function setIcon() {
  const picture = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10"><text y="8.5" font-size="9">⚖️</text></svg>';
  document.querySelector('link[rel~="icon"]')?.setAttribute("href", `data:image/svg+xml,${encodeURIComponent(picture)}`);
}

export default function ({ data, parentElement }) {
  document.documentElement.lang = data.language;
  // Dialogs and panels are drawn outside the app, and take their scheme from here.
  document.documentElement.style.colorScheme = getComputedStyle(parentElement).colorScheme;
  if (window.waccLabPage === undefined) {
    keepOneHistoryEntryForEachPage();
    setIcon();
    watchTheLayout();
    addEventListener("click", followClicks);
    for (const moment of ["before", "after"])
      addEventListener(`${moment}print`, () => document.documentElement.classList.toggle("printing", moment === "before"));
  }
  if (window.waccLabPage !== data.slug && PHONE.matches) [showPageInMenu, landOnSection].forEach(onceDrawn);
  window.waccLabPage = data.slug;
}
