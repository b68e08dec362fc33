// Only in the page that `view --watch` serves: follows each save, and shows what is wrong.

const errors = byId("errors");

function showErrors(heading, messages) {
  const box = make("div", {}, make("b", {}, heading), ...messages.map((text) => paragraph("", text)));
  if (box.textContent !== errors.textContent) errors.replaceChildren(box);
  errors.hidden = !heading;
}

async function follow() {
  try {
    const state = await (await fetch("state")).json();
    if (String(state.version) !== document.documentElement.dataset.version) {
      keepPlace();
      return location.reload();
    }
    const below = sheets.length ? " The pages below are from the last good save." : "";
    showErrors(state.errors.length ? `The filing has errors.${below}` : "", state.errors);
  } catch {
    showErrors("This page no longer follows the filing, as `reportgen view --watch` has stopped.", []);
  }
  setTimeout(follow, 300);
}

started.then(follow);
