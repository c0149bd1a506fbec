"""docker/compose.yaml, as Compose itself reads it. No engine is needed."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def config():
    for command in (["docker", "compose"], ["docker-compose"]):
        if (
            shutil.which(command[0])
            and not subprocess.run([*command, "version"], capture_output=True).returncode
        ):
            break
    else:
        pytest.skip("Docker Compose is not installed.")
    words = [*command, "--file", ROOT / "docker/compose.yaml", "config", "--format", "json"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
    return lambda **given: subprocess.run(words, env=environment | given, capture_output=True, text=True)


def test_the_server_gets_its_password_and_listens_on_loopback_only(config):
    service = json.loads(config(NEO4J_PASSWORD="it's a #secret").stdout)["services"]["neo4j"]
    assert service["environment"]["NEO4J_AUTH"] == "neo4j/it's a #secret"
    # The image takes any other variable with this prefix for a setting, and refuses an unknown one.
    assert all(name == "NEO4J_AUTH" or name[6].islower() for name in service["environment"])
    assert {port["host_ip"] for port in service["ports"]} == {"127.0.0.1"}
    assert (Path(service["build"]["context"]) / service["build"]["dockerfile"]).is_file()


def test_a_missing_password_is_refused_with_the_rules(config):
    done = config()
    assert done.returncode
    assert "eight characters or more, and no slash" in done.stderr


def test_the_manual_names_the_character_that_the_image_forbids():
    assert "no `/`" in (ROOT / "docs/install.md").read_text("utf-8")
