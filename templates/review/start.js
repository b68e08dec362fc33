// A place among the sheets can only be found once they are set in their own typeface.

const typeface = Promise.allSettled([...document.fonts].map((face) => face.load()));

const started = Promise.all([loadFigures(), typeface]).then(
  () => {
    startKeyboard();
    startSearch();
    startChanges();
    startNavigation();
    document.documentElement.dataset.ready = "";
  },
  () => {
    panel.replaceChildren(paragraph("", "The figures’ details cannot be read. The file is damaged, or this browser is too old."));
    setPanel(true);
  },
);
