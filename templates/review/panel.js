// The panel that says where a figure came from.

const panel = byId("panel");
const FIRST_FEW = 8;
const MANY_MORE = 500;
// A longer formula by name is folded away, or it would push the values out of sight.
const MOST_LETTERS = 240;

const hashOf = (id) => `#${encodeURIComponent(id)}`;
const paragraph = (className, ...children) => make("p", { className }, ...children);
const figureLink = (figure, ...children) => make("a", { href: hashOf(data.ids[figure]) }, ...children);
const lineOf = (figure) => data.shared[data.lines[figure]];
const usedValue = (figure) => withMinus(data.used[figure] || data.printed[figure]);

function listLink(link, label, detail, value) {
  link.append(make("span", {}, label, detail && make("small", {}, detail)), " ", make("b", {}, value));
  return link;
}

function figureRow(figure, detail = lineOf(figure)) {
  return listLink(figureLink(figure), data.labels[figure], detail, withMinus(data.printed[figure]));
}

// The first few of `items`, and a button for the rest.
function longList(items, link, few = FIRST_FEW) {
  const list = make("ul", { className: "review-list" });
  const more = make("button", { className: "review-more" });
  const extend = (count) => {
    const from = list.children.length;
    list.append(...items.slice(from, from + count).map((item) => make("li", {}, link(item))));
    const left = items.length - list.children.length;
    more.textContent = left > MANY_MORE ? `Show ${MANY_MORE} more` : `Show all ${withCommas(items.length)}`;
    more.hidden = !left;
    return list.children[from]?.firstChild;
  };
  extend(items.length > few + 2 ? few : items.length);
  more.addEventListener("click", () => extend(MANY_MORE).focus());
  return make("div", {}, list, more.hidden ? "" : more);
}

function formula(figure, shape, words) {
  const [first, ...rest] = shape.split("\0");
  const operands = data.operands[figure].map((operand, at) => {
    const link = figureLink(operand, words(operand));
    link.title = `${data.labels[operand]} (${data.ids[operand]})`;
    return [link, rest[at]];
  });
  return paragraph("review-formula", "= ", first, ...operands.flat());
}

function valueLines(figure) {
  const value = make("p", { id: "review-value" }, withMinus(data.printed[figure]));
  const lines = [value];
  if (data.moves) {
    const [old, now, change] = (data.moves[figure] ?? []).map(withMinus);
    if (old) value.replaceChildren(make("del", {}, old), " → ", make("ins", {}, now));
    const words = old ? change && `Change: ${change}` : now ? "New in this filing." : "Prints as it did.";
    if (words) lines.push(paragraph("", words));
  }
  const used = data.used[figure];
  if (data.inPercent[figure]) lines.push(paragraph("", "In percent."));
  if (used && used !== `${data.printed[figure]}%`) lines.push(paragraph("", `Used unrounded: ${withMinus(used)}`));
  return lines;
}

function placeList(figure) {
  const places = placesOf(figure);
  const firsts = new Map([...places].reverse().map((place) => [sheetOf(place), place]));
  const home = homeOf(figure);
  if (!home) return paragraph("", data.partial ? "On none of these pages." : "On no page.");
  firsts.set(sheetOf(home), home);
  const others = [...firsts.values()].reverse().filter((place) => place !== home);
  return longList([home, ...others], (place) => {
    const folio = (place === home && data.pages[figure]) || sheetOf(place).dataset.folio;
    const page = folio ? `Page${folio.includes("–") ? "s" : ""} ${folio}` : "";
    const link = listLink(figureLink(figure), sheetName(sheetOf(place)), page, "");
    link.dataset.place = places.indexOf(place);
    return link;
  });
}

function showPanel(figure) {
  const text = (list) => data.shared[list[figure]];
  const [kind, shapes, origin] = [text(data.kinds), text(data.shapes), data.origins[figure]];
  const [earlier, later] = [restsOn(figure), restingOn(figure)];
  const parts = [];
  const section = (title, ...children) => parts.push(make("h3", {}, title), ...children);
  const related = (figures) => longList(figures, (own) => figureRow(own, lineOf(own) === lineOf(figure) ? "" : lineOf(own)));

  if (shapes) {
    const byName = formula(figure, shapes[0], (operand) => `[${data.labels[operand]}]`);
    const folded = byName.textContent.length > MOST_LETTERS && make("details", {}, make("summary", {}, "By name"), byName);
    section(kind === "link" ? "Linked to" : "Formula", folded || byName, formula(figure, shapes[1], usedValue));
  }
  if (text(data.reasons)) section("Reason", paragraph("", text(data.reasons)));
  if (text(data.inferred)) section("Inferred", paragraph("", text(data.inferred)));
  else if (data.onInferred[figure]) section("Inferred", paragraph("", "It rests on an inferred input."));
  if (origin) section(kind === "sum of rows" ? "Taken over rows" : "Source", paragraph("", origin));
  if (earlier.length) section("Rests on", related(earlier));
  section("What rests on it", later.length ? related(later) : paragraph("", "No other figure."));
  section("Where it prints", placeList(figure));

  panel.replaceChildren(
    make("button", { id: "review-close", ariaLabel: "Close", title: "Close (Esc)" }, "×"),
    make("h2", { id: "review-label" }, data.labels[figure]),
    ...valueLines(figure),
    paragraph("review-quiet", lineOf(figure)),
    paragraph("review-id", data.ids[figure]),
    ...parts,
  );
  setPanel(true);
}

function showMissing(id) {
  panel.replaceChildren(
    make("button", { id: "review-close", ariaLabel: "Close" }, "×"),
    make("h2", { id: "review-label" }, "No such figure"),
    paragraph("", "This filing has no figure or page of this id. Try the search."),
    paragraph("review-id", id),
  );
  setPanel(true);
}

function setPanel(open) {
  panel.hidden = !open;
  byId("idle").hidden = open;
  byId("side").scrollTop = 0;
}
