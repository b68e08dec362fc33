// Steps through a comparison's changed figures, in the order of the pages.

function startChanges() {
  if (!data.changes) return;
  const order = new Map([...main.querySelectorAll("[data-figure]")].map((element, at) => [element, at]));
  const position = new Map(data.changes.map((figure) => [figure, order.get(homeOf(figure)) ?? order.size]));
  const changes = [...data.changes].sort((a, b) => position.get(a) - position.get(b));

  // From a figure that did not change, or from none, go on from where the reader is.
  function following() {
    const here = current.element ?? sheetInView();
    const isLater = (home) => !home || here.compareDocumentPosition(home) & Node.DOCUMENT_POSITION_FOLLOWING;
    const at = changes.findIndex((figure) => isLater(homeOf(figure)));
    return at < 0 ? changes.length : at;
  }

  function step(by) {
    const at = changes.indexOf(current.figure);
    const next = at >= 0 ? at + by : following() - (by < 0 ? 1 : 0);
    if (changes.length) go(hashOf(data.ids[changes.at(next % changes.length)]));
  }

  function count() {
    const [at, all] = [changes.indexOf(current.figure), changes.length];
    const total = all ? `${withCommas(all)} changed figure${all > 1 ? "s" : ""}` : "No figure changed";
    byId("step").textContent = at >= 0 ? `${withCommas(at + 1)} of ${withCommas(all)}` : total;
  }

  for (const [name, key, by] of [["previous", "p", -1], ["next", "n", 1]]) {
    byId(name).disabled = !changes.length;
    byId(name).addEventListener("click", () => (step(by), byId(name).focus()));
    document.addEventListener("keydown", (event) => isShortcut(event) && event.key.toLowerCase() === key && step(by));
  }
  document.addEventListener("review-shown", count);
}
