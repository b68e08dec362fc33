"""What a worker has to load before it can begin."""

import subprocess
import sys


def test_a_worker_imports_nothing_that_calculates():
    code = (
        "import sys; from reportgen.render.typesetting import typesetter\n"
        "typesetter._warm_up(); print(*sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert {"weasyprint", "numpy", "pandas", "pydantic"} & set(ran.stdout.split()) == {"weasyprint"}
