// The address says which figure is open. Each entry of the history also keeps the place on the
// sheets, so Back, Forward and a reload all return to it.

const contents = byId("contents");
const current = { figure: undefined, element: undefined, hash: undefined };
history.scrollRestoration = "manual";

// As for `explain`, an id's case, spacing and leading zeros do not matter, if only one figure fits.
function spelt(typed) {
  const loose = (id) => id.toLowerCase().replace(/\s+/g, "").replace(/([[,])0+(?=\d)/g, "$1");
  const wanted = loose(typed);
  const fitting = data.ids.filter((id) => loose(id) === wanted);
  return fitting.length === 1 ? numbers.get(fitting[0]) : undefined;
}

// An id may be typed raw or encoded, and a browser encodes part of a raw one.
function named(hash) {
  const raw = hash.slice(1);
  const decode = (pattern) =>
    raw.replace(pattern, (escaped) => {
      try {
        return decodeURIComponent(escaped);
      } catch {
        return escaped;
      }
    });
  const spellings = [decode(/(%[0-9a-f]{2})+/gi), raw, decode(/(%(20|22|3C|3E|60|[89A-F][0-9A-F]))+/g)];
  const sheet = sheets.find((own) => spellings.includes(own.id));
  const figure = spellings.map((id) => numbers.get(id)).find((found) => found !== undefined);
  return { id: spellings[0], figure: figure ?? (raw && !sheet ? spelt(spellings[0]) : undefined), sheet };
}

function keepPlace() {
  const sheet = sheetInView();
  if (!sheet || current.hash !== location.hash) return;
  const view = { sheet: sheet.id, top: sheet.getBoundingClientRect().top };
  history.replaceState({ ...history.state, view }, "");
}

function mark(element) {
  current.element?.removeAttribute("aria-current");
  element?.setAttribute("aria-current", "true");
  current.element = element;
}

function showAddress() {
  const { id, figure, sheet } = named(location.hash);
  const { place, view } = history.state ?? {};
  Object.assign(current, { figure, hash: location.hash });
  mark(figure === undefined ? undefined : (placesOf(figure)[place] ?? homeOf(figure)));
  if (figure !== undefined) showPanel(figure);
  else if (id && !sheet && sheets.length) showMissing(id);
  else setPanel(false);

  const kept = view && sheets.find((own) => own.id === view.sheet);
  if (kept) scrollToSheet(kept, view.top);
  else if (current.element) bringIntoView(current.element);
  else if (sheet) scrollToSheet(sheet);
  if (!panel.hidden) panel.focus({ preventScroll: true });
  else sheet?.focus({ preventScroll: true });
  markContents();
  document.dispatchEvent(new Event("review-shown"));
}

// `place` picks one of a figure's printings.
function go(hash, place) {
  keepPlace();
  const again = hash === location.hash && place === history.state?.place;
  history[again ? "replaceState" : "pushState"]({ place }, "", hash || location.href.split("#")[0]);
  showContents(false);
  showAddress();
}

function openFigure(element) {
  const id = element.dataset.figure;
  if (numbers.has(id)) go(hashOf(id), printings().get(id).indexOf(element));
}

function closePanel() {
  const element = current.element;
  go("");
  returnToSheets(element);
}

function returnToSheets(element) {
  element ? focusFigure(element) : sheetInView()?.focus({ preventScroll: true });
}

function showContents(open) {
  contents.classList.toggle("review-open", open);
  byId("menu").setAttribute("aria-expanded", open);
}

const contentsLinks = [...contents.querySelectorAll("a")];
function markContents() {
  const link = contentsLinks[sheets.indexOf(sheetInView())];
  if (!link || link.hasAttribute("aria-current")) return;
  contents.querySelector("[aria-current]")?.removeAttribute("aria-current");
  link.setAttribute("aria-current", "page");
  for (const chapter of contents.querySelectorAll("details")) {
    if (chapter.contains(link) || !chapter.matches(":hover, :focus-within")) chapter.open = chapter.contains(link);
  }
  const box = link.getBoundingClientRect();
  if (box.top < contents.offsetTop || box.bottom > innerHeight) contents.scrollTop += box.top - innerHeight / 2;
}

function onClick(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const link = event.target.closest("a[href]");
  const figure = event.target.closest("[data-figure]");
  if (event.target.closest("#review-close")) closePanel();
  else if (event.target.closest("#review-menu")) showContents(!contents.classList.contains("review-open"));
  else if (link?.getAttribute("href").startsWith("#")) {
    event.preventDefault();
    const { to, place } = link.dataset;
    go(numbers.has(to) ? hashOf(to) : link.getAttribute("href"), place && Number(place));
  } else if (figure && !link) {
    // A drag across cells is to copy them.
    const selection = getSelection();
    if (selection.isCollapsed || !selection.containsNode(figure, true)) openFigure(figure);
  } else if (main.contains(event.target)) showContents(false);
}

function startNavigation() {
  document.addEventListener("click", onClick);
  addEventListener("popstate", showAddress);
  addEventListener("hashchange", () => current.hash !== location.hash && showAddress());
  let timer;
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(() => (keepPlace(), markContents()), 200);
  });
  showAddress();
}
