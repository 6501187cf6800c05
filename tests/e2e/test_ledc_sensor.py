"""ledc sensor, and what ledc status says about a layer that a sensor started."""

import json

import pytest
from clients import CONFIG
from harness import until

RULES = """
[sensor tank]
file = {folder}/tank
max = 200

[sensor lid]
file = {folder}/missing

[scene empty]
when = tank < 15%
play = status solid color=red

[scene open]
when = lid = open
play = pair solid
"""


@pytest.fixture
def daemon(start, folder):
    (folder / "tank").write_text("100\n")
    daemon = start(CONFIG + RULES.format(folder=folder))
    until(lambda: sensors(daemon)["tank"]["reading"], "50%")
    return daemon


def sensors(daemon):
    listed = json.loads(daemon.ledc("--json", "sensor").stdout)["sensors"]
    return {sensor["name"]: sensor for sensor in listed}


def test_list(daemon):
    rows = [line.split() for line in daemon.ledc("sensor").stdout.splitlines()]
    assert ["tank", "50%", "empty"] in rows and ["lid", "unknown", "open"] in rows
    assert "No such file" in until(lambda: sensors(daemon)["lid"]["problem"])
    assert "No such file" in daemon.ledc("sensor", "lid").stdout
    assert [sensors(daemon)[name]["value"] for name in ("tank", "lid")] == [0.5, None]


def test_an_override_starts_a_scene_and_status_says_why(daemon):
    daemon.ledc("sensor", "tank", "10%")
    assert daemon.light("status").pixels() == ["ff0000"]
    assert "10% (overridden)" in daemon.ledc("sensor").stdout
    assert "      when tank < 15% (tank 10%)\n" in daemon.ledc("status", "status").stdout
    [layer] = json.loads(daemon.ledc("--json", "status", "status").stdout)["lights"][0]["layers"]
    assert (layer["when"], layer["readings"]) == ("tank < 15%", "tank 10%")

    daemon.ledc("sensor", "tank", "auto")
    until(daemon.light("status").names, [])
    assert not sensors(daemon)["tank"]["overridden"]


def test_wrong_words_are_named(daemon):
    for words in ["tnak"], ["tnak", "10%"]:
        assert "'tank'" in daemon.ledc("sensor", *words, status=1).stderr
    for words in ["battery"], ["battery", "10%"]:
        assert "no scene follows" in daemon.ledc("sensor", *words, status=1).stderr
    assert "lots" in daemon.ledc("sensor", "tank", "lots", status=1).stderr


def test_without_a_rule(start):
    assert "when = " in start(CONFIG).ledc("sensor").stdout
