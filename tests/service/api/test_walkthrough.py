import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service.api.answers import shown_part

PAGE = Path(__file__).parents[3] / "docs" / "rest-walkthrough.md"
BETWEEN_STEPS = "\n--- next step ---\n"


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_every_command_of_the_walkthrough_answers_as_the_page_says(deployment, tmp_path):
    text = PAGE.read_text(encoding="utf-8")
    steps = re.findall(r"```sh\n(.*?)```(?:\s*```json\n(.*?)```)?", text, re.DOTALL)
    script = f"printf -- '{BETWEEN_STEPS}'\n".join(commands for commands, _ in steps)
    environment = deployment.environment | {
        "SITE": deployment.serve().url,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "no_proxy": "127.0.0.1",
    }
    run = subprocess.run(
        ["sh", "-ec", script], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert sum(bool(shown) for _, shown in steps) == text.count("```json") > 10
    for (commands, shown), answer in zip(steps, run.stdout.split(BETWEEN_STEPS), strict=True):
        if shown:
            expected = json.loads(shown)
            assert shown_part(json.loads(answer), expected) == expected, f"{commands}\n{answer}"
