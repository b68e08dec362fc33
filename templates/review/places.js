// Where figures print, and where the reader is among the sheets.

const main = byId("sheets");
const sheets = [...main.children].filter((child) => child.tagName === "ARTICLE");
const sheetOf = (element) => element.closest(".review-sheet");
const sheetName = (sheet) => sheet.getAttribute("aria-label");

// The elements of each printed figure, by id, in the order of the pages.
const printings = once(() => {
  const found = new Map();
  for (const element of main.querySelectorAll("[data-figure]")) {
    const id = element.getAttribute("data-figure");
    found.has(id) ? found.get(id).push(element) : found.set(id, [element]);
  }
  return found;
});

const placesOf = (figure) => printings().get(data.ids[figure]) ?? [];

// On the sheet where it is worked out, a cell comes before a mention in a caption.
function homeOf(figure) {
  const places = placesOf(figure);
  const atHome = places.filter((place) => sheetOf(place) === sheets[data.homes[figure]]);
  return atHome.find((place) => place.matches("td, th")) ?? atHome[0] ?? places[0];
}

// The part of the window that the bar and the panel leave clear.
function clearSpace() {
  const side = byId("side").getBoundingClientRect();
  const covers = side.left === 0 && side.height > 0;
  return { top: byId("bar").offsetHeight, bottom: covers ? side.top : innerHeight };
}

// Sheets off the screen have only a guessed height, so those around a place are laid out first.
let laidOut = [];
function layOutAround(sheet) {
  const at = sheets.indexOf(sheet);
  for (const own of laidOut) own.style.contentVisibility = "";
  laidOut = sheets.slice(Math.max(0, at - 4), at + 5);
  for (const own of laidOut) own.style.contentVisibility = "visible";
}

function bringIntoView(element) {
  layOutAround(sheetOf(element));
  const head = element.closest(".long tbody")?.parentElement.tHead.offsetHeight ?? 0;
  const [top, bottom] = [clearSpace().top + head, clearSpace().bottom];
  const before = element.getBoundingClientRect();
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (before.top >= top && before.bottom <= bottom) return;
  scrollBy(0, element.getBoundingClientRect().top - top - (bottom - top) * 0.4);
}

function scrollToSheet(sheet, top = byId("bar").offsetHeight + 12) {
  layOutAround(sheet);
  scrollBy(0, sheet.getBoundingClientRect().top - top);
}

function sheetInView() {
  const line = clearSpace().top + (clearSpace().bottom - clearSpace().top) * 0.25;
  return sheets.find((sheet) => sheet.getBoundingClientRect().bottom > line) ?? sheets.at(-1);
}
