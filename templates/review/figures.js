// The figure data. A figure is known by its position in each list: see review/figure_data.py.

const byId = (name) => document.getElementById(`review-${name}`);
const withMinus = (text) => text.replaceAll("-", "−");
const withCommas = (count) => count.toLocaleString("en-US");

// Strings become text, and are never read as HTML.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function once(work) {
  let result;
  return () => (result ??= work());
}

let data = { ids: [] };
const numbers = new Map();

async function loadFigures() {
  const text = atob(byId("data").textContent);
  if (!text) return;
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  data = await new Response(stream).json();
  data.operands = data.operands.map((distances, figure) => distances.map((back) => figure - back));
  data.ids.forEach((id, figure) => numbers.set(id, figure));
}

// The figures among `nodes`, and those that `next` leads to from each group, which is negative.
function throughGroups(nodes, next) {
  const seen = new Set();
  const visit = (node) => {
    if (seen.has(node)) return;
    seen.add(node);
    if (node < 0) next(node).forEach(visit);
  };
  nodes.forEach(visit);
  return [...seen].filter((node) => node >= 0);
}

function restsOn(figure) {
  const nodes = [...data.unwritten[figure], ...data.operands[figure]];
  return throughGroups(nodes, (group) => data.groups[-1 - group]);
}

const users = once(() => {
  const found = new Map();
  const note = (user, nodes) => {
    for (const node of nodes) found.has(node) ? found.get(node).push(user) : found.set(node, [user]);
  };
  data.operands.forEach((nodes, figure) => note(figure, nodes));
  data.unwritten.forEach((nodes, figure) => note(figure, nodes));
  data.groups.forEach((nodes, group) => note(-1 - group, nodes));
  return found;
});

function restingOn(figure) {
  const next = (node) => users().get(node) ?? [];
  return throughGroups(next(figure), next).sort((a, b) => a - b);
}
