"""Takes out of a PDF the layers that a viewer opens switched off, and makes the rest plain."""

from typing import Any

import pikepdf
from pikepdf import Array, ContentStreamInstruction, Dictionary, Name, Operator, Stream

_PAINTS_PATH = {"S", "s", "f", "F", "f*", "B", "B*", "b", "b*"}
_SHOWS_TEXT = {"Tj", "TJ", "'", '"'}
_STARTS_LINE = {"BT", "ET", "Td", "TD", "Tm", "T*", "'", '"'}


def _step(operator: str, *operands: Any) -> ContentStreamInstruction:
    return ContentStreamInstruction(list(operands), Operator(operator))


def _listed(value: Any) -> list[Any]:
    return [item for item in (value if isinstance(value, Array) else [value]) if item is not None]


class Layers:
    """A PDF's layers, each on or off as a viewer opens it."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._settings: Any = pdf.Root.get("/OCProperties", Dictionary()).get("/D", Dictionary())
        self._done: set[tuple[int, int]] = set()

    def hides(self, item: Any) -> bool:
        """Whether an annotation, picture or form belongs to a layer that is off."""
        return not self._is_on(item.get("/OC"))

    def _is_on(self, layer: Any) -> bool:
        if isinstance(layer, Array):  # an expression, such as [/Not layer]
            states = [self._is_on(part) for part in list(layer)[1:]]
            return {"/And": all(states), "/Or": any(states)}.get(str(layer[0]), not any(states))
        if not isinstance(layer, Dictionary):
            return True
        if layer.get("/Type") == Name.OCMD:
            if "/VE" in layer:
                return self._is_on(layer.VE)
            on = [self._is_on(part) for part in _listed(layer.get("/OCGs"))]
            rules = {"/AllOn": all(on), "/AnyOff": not all(on), "/AllOff": not any(on)}
            return not on or rules.get(str(layer.get("/P")), any(on))
        on_screen = layer.get("/Usage", Dictionary()).get("/View", Dictionary()).get("/ViewState")
        if on_screen is not None:
            return bool(on_screen != Name.OFF)
        for key in ("/OFF", "/ON"):
            if layer.objgen in {own.objgen for own in _listed(self._settings.get(key))}:
                return key == "/ON"
        return bool(self._settings.get("/BaseState") != Name.OFF)

    def flatten(self) -> None:
        """Removes what is hidden, and does not just cover it, so that no search finds it."""
        if "/OCProperties" not in self._pdf.Root:
            return
        for page in self._pdf.pages:
            if (drawing := self._visible(page.obj, page.resources)) is not None:
                page.obj.Contents = self._pdf.make_stream(drawing)
        self._pdf.remove_unreferenced_resources()
        for page in self._pdf.pages:
            self._forget(page.resources, set())

    def _forget(self, resources: Any, seen: set[tuple[int, int]]) -> None:
        properties = resources.get("/Properties", Dictionary())
        for name, value in list(properties.items()):
            if isinstance(value, Dictionary) and value.get("/Type") in (Name.OCG, Name.OCMD):
                del properties[name]
        for item in _drawings(resources):
            if item.objgen not in seen:
                seen.add(item.objgen)
                if "/OC" in item:
                    del item["/OC"]
                self._forget(item.get("/Resources", Dictionary()), seen)

    def _visible(self, holder: Any, resources: Any) -> bytes | None:
        """The drawing of a page or form without its layers, or None if it has none."""
        for item in _drawings(resources):
            if item.get("/Subtype") != Name.Image and item.objgen not in self._done:
                self._done.add(item.objgen)
                if (drawing := self._visible(item, item.get("/Resources", resources))) is not None:
                    item.write(drawing)
        properties = resources.get("/Properties", Dictionary())
        objects = resources.get("/XObject", Dictionary())
        kept: list[list[Any]] = []
        hidden: list[bool] = []  # for each open stretch of marked content
        spacers: dict[int, list[Any]] = {}  # hidden text on this line, by its place in `kept`
        modes, changed = [0], False
        for step in pikepdf.parse_content_stream(holder):
            operator, operands, steps = str(step.operator), list[Any](step.operands), [step]
            if operator in _STARTS_LINE:
                spacers = {}
            if operator in ("BDC", "BMC"):
                layer = operands[-1] if operator == "BDC" and operands[0] == Name.OC else None
                layer = properties.get(layer) if isinstance(layer, Name) else layer
                hidden.append(not self._is_on(layer))
                if operands[:1] == [Name.OC] or any(hidden):
                    steps, changed = [_step("BMC", Name.Span)], True
            elif operator == "EMC":
                del hidden[-1:]
            elif operator == "q":
                modes.append(modes[-1])
            elif operator == "Q":
                modes = modes[:-1] or modes
            elif operator == "Tr":
                modes[-1] = int(operands[0])
            elif operator == "Do" and self.hides(objects.get(operands[0], Dictionary())):
                steps, changed = [], True
            elif not any(hidden):
                if operator in _SHOWS_TEXT:  # it stands after hidden text, which must keep its room
                    for at, spacer in spacers.items():
                        kept[at] = spacer
            # Colours, clips and moves hold beyond a hidden layer, so only its marks are taken out.
            elif operator in _PAINTS_PATH:
                steps = [_step("n")]
            elif operator in ("Do", "sh", "INLINE IMAGE"):
                steps = []
            elif operator in _SHOWS_TEXT:
                spacers[len(kept)] = [_step("Tr", 3), step, _step("Tr", modes[-1])]
                steps = [_step(operator, *operands[:-1], Array() if operator == "TJ" else b"")]
            kept.append(steps)
        if not changed:
            return None
        return pikepdf.unparse_content_stream([step for steps in kept for step in steps])


def _drawings(resources: Any) -> list[Any]:
    groups = (resources.get(kind, Dictionary()) for kind in ("/XObject", "/Pattern"))
    return [item for group in groups for _, item in group.items() if isinstance(item, Stream)]
