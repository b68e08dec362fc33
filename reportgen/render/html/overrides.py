"""Whether what a filing overrides exists to be overridden."""

import re

from reportgen.filing.filing import Filing
from reportgen.origins import Origin
from reportgen.problems import Problem, Problems, suggest, suggest_or_list
from reportgen.render.html.sandbox import OVERRIDES
from reportgen.resources import REVIEW, TEMPLATES

_NAMED = re.compile(r"""m\.(?:paragraph|note)\(\s*["'](\w+)""")


def paragraph_names(source: str) -> list[str]:
    return _NAMED.findall(source)


def check_overrides(filing: Filing) -> list[Problem]:
    """Raises InputError for a paragraph that no page has. Gives warnings of unused templates."""
    folder, problems = filing.inputs.folder, Problems()
    files = (file for file in sorted(TEMPLATES.rglob("*.*")) if file.parent != REVIEW)
    shipped = [file.relative_to(TEMPLATES).as_posix() for file in files]
    own = {
        name.removeprefix(OVERRIDES): folder.text(name)
        for name in folder.files
        if name.startswith(OVERRIDES) and name.endswith((".html", ".css"))
    }
    for name in own:
        named = any(name.rpartition("/")[2] in text for text in own.values())
        if name not in (*shipped, "extra.css") and not named:
            cause = f"no page uses this template.{suggest(name, shipped)}"
            problems.warn(Origin(folder.shown(OVERRIDES + name)), cause, "unused_template")
    if filing.inputs.contents.paragraphs:
        known = []
        for exhibit in filing.exhibits.values():
            for template in {page.template for page in exhibit.pages}:
                source = own.get(template) or (TEMPLATES / template).read_text("utf-8")
                known += [f"{exhibit.id}.{name}" for name in paragraph_names(source)]
        for name in filing.inputs.contents.paragraphs:
            if name not in known:
                own_exhibit = [k for k in known if k.partition(".")[0] == name.partition(".")[0]]
                hint = suggest_or_list(name, sorted(set(own_exhibit or known)))
                cause = f"no page has a paragraph of this name.{hint}"
                problems.error(filing.inputs.folder.place("paragraphs", name), cause)
    problems.raise_errors()
    return problems.warnings
