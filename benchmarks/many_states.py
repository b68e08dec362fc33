"""Made-up filings that share one method: copies of example-carrier, each for another state."""

from pathlib import Path

import reportgen


def make_states(root: Path, count: int) -> list[Path]:
    folders = [reportgen.init(root / f"state-{n:02}", "example-carrier") for n in range(count)]
    for folder in folders:
        file = folder / "filing.toml"
        file.write_text(file.read_text("utf-8").replace("Example State", folder.name), "utf-8")
    return folders
