// A table is one stop for Tab, and the arrow keys move among its figures.

const figuresIn = (element) => [...element.querySelectorAll("[data-figure]")];

function focusFigure(element) {
  const stop = element.closest("table")?.querySelector('[data-figure][tabindex="0"]');
  if (stop) stop.tabIndex = -1;
  element.tabIndex = 0;
  element.focus({ preventScroll: true });
  bringIntoView(element);
}

function aboveOrBelow(element, rows) {
  const middle = (own) => own.getBoundingClientRect().left + own.getBoundingClientRect().width / 2;
  const distance = (own) => Math.abs(middle(own) - middle(element));
  const row = rows.find((own) => own.querySelector("[data-figure]"));
  return row && figuresIn(row).sort((a, b) => distance(a) - distance(b))[0];
}

function neighbour(element, table, key) {
  const [all, rows, row] = [figuresIn(table), [...table.rows], element.closest("tr")];
  if (key === "ArrowLeft") return all[all.indexOf(element) - 1];
  if (key === "ArrowRight") return all[all.indexOf(element) + 1];
  if (key === "ArrowUp") return aboveOrBelow(element, rows.slice(0, row.rowIndex).reverse());
  if (key === "ArrowDown") return aboveOrBelow(element, rows.slice(row.rowIndex + 1));
  if (key === "Home") return all[0];
  if (key === "End") return all.at(-1);
}

const isShortcut = (event) =>
  !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || event.target === query);

// The panel comes before all the sheets, so Tab from its end would lose the reader's place.
function leavesPanel(event) {
  if (event.key !== "Tab" || event.shiftKey || !panel.contains(event.target)) return false;
  return event.target === [...panel.querySelectorAll("a, button, summary")].findLast((own) => own.offsetParent);
}

function onKey(event) {
  if (event.key === "Escape" && !event.defaultPrevented) {
    if (contents.classList.contains("review-open")) (showContents(false), byId("menu").focus());
    else if (!panel.hidden) closePanel();
  }
  if (!isShortcut(event)) return;
  const figure = event.target.closest("[data-figure]");
  const table = figure?.closest("table");
  const next = table && !event.shiftKey && /^(Arrow|Home|End)/.test(event.key) && neighbour(figure, table, event.key);
  if (event.key === "/") (query.focus(), query.select());
  else if (figure === event.target && (event.key === "Enter" || event.key === " ")) openFigure(figure);
  else if (next) focusFigure(next);
  else if (leavesPanel(event)) returnToSheets(current.element);
  else return;
  event.preventDefault();
}

function startKeyboard() {
  for (const table of main.querySelectorAll("table")) {
    table.querySelector("[data-figure]")?.setAttribute("tabindex", "0");
  }
  // In an index, every cell of a row leads to the same page.
  for (const link of main.querySelectorAll("tr a[href]")) {
    const first = link.closest("tr").querySelector("a[href]");
    if (link !== first && link.href === first.href && link.dataset.to === first.dataset.to) link.tabIndex = -1;
  }
  // A cell keeps its own role, or a screen reader would lose its row and column.
  for (const span of main.querySelectorAll("span[data-figure]")) {
    span.setAttribute("role", "button");
    if (!span.closest("table")) span.tabIndex = 0;
  }
  document.addEventListener("keydown", onKey);
}
