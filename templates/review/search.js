// Finds pages by their titles, and figures by label, id, value or the words of their rows.

const query = byId("query");
const results = byId("results");

// What a keyboard gives for the dashes, quotation marks and accents of print.
const plain = (text) =>
  text.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "")
    .replace(/[−–]/g, "-").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/\s+/g, " ");
const digits = (text) => text.replace(/[$,%+…]/g, "");
// A number however it is written: ".50" and "0.5" are the same.
const shortest = (text) => text.replace(/^(-?)\./, "$10.").replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");

// A class's name is in the title of its sheet, or in the row that holds its figures.
const searchable = once(() => {
  const rows = new Map();
  const rowWords = (place) => {
    const row = place.closest("tr");
    if (row && !rows.has(row)) {
      const cells = [...row.cells].filter((cell) => !cell.hasAttribute("data-figure"));
      rows.set(row, cells.map((cell) => cell.textContent).join(" "));
    }
    return rows.get(row) ?? "";
  };
  const titles = sheets.map(sheetName);
  const valuesOf = (figure) => [data.printed[figure], data.used[figure], data.moves?.[figure]?.[0]].filter(Boolean).map(digits);
  const values = data.ids.map((_, figure) => valuesOf(figure));
  return data.ids.map((id, figure) => ({
    id: plain(id),
    label: plain(data.labels[figure]),
    values: values[figure],
    numbers: values[figure].map(shortest),
    around: plain([titles[data.homes[figure]], ...placesOf(figure).map(rowWords)].join(" ")),
  }));
});

// Lower is better, and -1 is no match.
function rank(entry, whole, number, terms) {
  if (entry.id === whole) return 0;
  if (entry.numbers.includes(number)) return 1;
  if (entry.label === whole || entry.numbers.includes(`-${number}`)) return 2;
  let worst = entry.label.startsWith(whole) || entry.id.startsWith(whole) ? 3 : 4;
  for (const [term, bare] of terms) {
    if (entry.label.includes(term) || entry.id.includes(term)) continue;
    if (bare && entry.values.some((value) => value.startsWith(bare) || value.startsWith(`-${bare}`))) worst = Math.max(worst, 5);
    else if (entry.around.includes(term)) worst = 6;
    else return -1;
  }
  return worst;
}

function search() {
  const whole = plain(query.value).trim();
  results.hidden = !whole;
  if (!whole) return;
  const terms = whole.split(" ").map((term) => [term, digits(term)]);
  const ranked = Array.from({ length: 7 }, () => []);
  const number = shortest(digits(whole));
  searchable().forEach((entry, figure) => ranked[rank(entry, whole, number, terms)]?.push(figure));
  const pages = sheets.filter((sheet) => terms.every(([term]) => plain(sheetName(sheet)).includes(term)));
  const found = [ranked.slice(0, 3), pages, ranked.slice(3)].flat(2);
  const row = (item) =>
    typeof item === "number"
      ? figureRow(item, data.ids[item])
      : listLink(make("a", { href: hashOf(item.id) }), sheetName(item), "Page", "");
  byId("count").textContent = found.length ? `${withCommas(found.length)} found` : "Nothing found.";
  byId("found").replaceChildren(longList(found, row, 30));
  results.scrollTop = 0;
}

function onSearchKey(event) {
  if (event.key === "Escape" && !results.hidden) {
    query.focus();
    results.hidden = true;
  } else if (event.key === "Enter" && event.target === query) {
    search();
    if (!results.hidden) results.querySelector("a")?.click();
  } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    if (results.hidden) search();
    const stops = [query, ...results.querySelectorAll("a, button:not([hidden])")];
    stops[stops.indexOf(event.target) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  } else return;
  event.preventDefault();
}

function startSearch() {
  query.addEventListener("input", search);
  query.addEventListener("click", search);
  byId("search").addEventListener("keydown", onSearchKey);
  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, (event) => (results.hidden ||= !byId("search").contains(event.target)));
  }
  document.addEventListener("review-shown", () => (results.hidden = true));
  if (query.value) search();
}
