"""The edits that `roll` makes to a filing.toml, and its notes on them. No method is written to."""

from reportgen.next_year.typing_in import own_settings
from reportgen.origins import NOWHERE, Origin, SettingPath
from reportgen.reading.folder.files import SETTINGS_FILE, Folder
from reportgen.reading.methods import SHIPPED


def of_method(file: str) -> str:
    """The note on what a method carries over. A shipped one holds nothing that dates."""
    cure = "Bring it up to date there, or give the filing its own."
    return "" if file.startswith(SHIPPED) else f"The method is not rolled. {cure}"


class OwnSettings:
    """Takes paths of the merged settings. What would change in a method is noted instead."""

    def __init__(self, folder: Folder) -> None:
        self._folder, self.toml = folder, own_settings(folder)
        self.review: dict[str, str] = {}

    def typed(self, section: SettingPath) -> set[str]:
        """The names of the settings that the filing or its method gives in a section."""
        found = self._folder.document
        for step in section:
            found = found.get(str(step), {})
        return set(found) if isinstance(found, dict) else set()

    def note(self, path: SettingPath, note: str, name: str = "") -> None:
        """`name` stands for the last step of the path, where that is a place in a list."""
        key = ".".join(map(str, (*path[:-1], name or path[-1])))
        # Prose or an attachment is reviewed where the file is, wherever it is named.
        named = self._folder.texts().get(path, "") if path[-1] == "file" else ""
        file = self._folder.shown(named) if named else self._folder.place(*path).file
        if said := of_method(file) if self._folder.is_of_method(file) else note:
            self.review[key] = said

    def set(self, path: SettingPath, value: object) -> None:
        if self._may_edit(path):
            self.toml.set(path, value)

    def set_number(self, path: SettingPath, value: object, source: Origin = NOWHERE) -> None:
        """A reason was for the old value, so it goes with it.

        A value whose `source` is the filing's own setting is written even over a method's.
        """
        is_own = source.file == SETTINGS_FILE and all(isinstance(step, str) for step in path)
        if is_own or self._may_edit(path):
            old = self.toml.get(path)
            self.toml.set((*path, "value") if isinstance(old, dict) else path, value)
            if isinstance(old, dict) and "reason" in old:
                self.toml.set((*path, "reason"), "")

    def remove(self, path: SettingPath) -> None:
        if self._may_edit(path):
            self.toml.remove(path)

    def rename(self, path: SettingPath, name: str) -> None:
        if self._may_edit(path):
            self.toml.rename(path, name)

    def _is_own(self, path: SettingPath) -> bool:
        return not self._folder.is_of_method(self._folder.place(*path).file)

    def _may_edit(self, path: SettingPath) -> bool:
        if not (is_own := self._is_own(path)):
            self.note(tuple(step for step in path if isinstance(step, str)), "")
        return is_own
