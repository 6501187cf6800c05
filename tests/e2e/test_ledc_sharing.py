"""Several ledc at once do not undo each other, and all that shows can be seen and ended."""

import contextlib
import json
import re

import pytest
from board import section
from clients import CONFIG, running
from harness import until


@pytest.fixture
def daemon(start):
    return start(CONFIG.replace("[light pair]", "[light pair]\nbrightness = 80%"))


def test_steps_at_the_same_time_all_count(daemon, bus):
    with contextlib.ExitStack() as stack:
        steps = [stack.enter_context(running(bus, "brightness", "-5%")) for _ in range(10)]
        for step in steps:
            step.finish()
    assert daemon.ledc("brightness").stdout == "50%\n"


def test_brightness_goes_back_to_the_configuration(daemon):
    daemon.ledc("brightness", "all", "10%")
    daemon.ledc("brightness", "10%")
    daemon.ledc("brightness", "pair,status", "default")
    assert daemon.ledc("brightness", "pair,status,panel").stdout.split()[1::2] == [
        "80%",
        "100%",
        "10%",
    ]
    assert json.loads(daemon.ledc("--json", "brightness", "default").stdout) == {"brightness": 1}


@pytest.mark.parametrize("killed", [False, True])
def test_a_scene_lasts_until_its_last_holder_has_gone(daemon, bus, killed):
    with running(bus, "--json", "scene", "alarm", "--", "cat") as first:
        first.line()
        daemon.ledc("scene", "alarm", "--", "true")
        assert daemon.light("status").pixels() == ["ff0000"]
        with running(bus, "--json", "scene", "alarm", "--", "cat") as last:
            last.line()
            if killed:
                first.kill()
            first.finish(-9 if killed else 0)
            assert daemon.light("status").pixels() == ["ff0000"]
            last.finish()
    until(lambda: daemon.manager.get("ActiveScenes"), [])


def test_a_command_s_end_leaves_a_scene_that_was_started_for_good(daemon):
    daemon.ledc("scene", "alarm")
    daemon.ledc("scene", "alarm", "--", "true")
    assert daemon.light("status").pixels() == ["ff0000"]


def test_temporary_layers_of_several_priorities(daemon):
    daemon.ledc("set", "pair", "blue", "priority=20", "timeout=1h", "bind=no", "--", "true")
    daemon.ledc("set", "pair", "red", "priority=99", "timeout=1h")
    daemon.ledc("play", "pair", "progress", "priority=20", "timeout=1ms", "--wait")
    daemon.ledc("set", "pair", "blue", "priority=99", "timeout=1h", "bind=no", "--", "true")
    assert daemon.light("pair").pixels() == ["ff0000"] * 2

    daemon.ledc("set", "pair", "blue", "priority=20", "timeout=1h")
    assert len(daemon.light("pair").names()) == 2
    assert daemon.ledc("stop", "pair", "temporary").stderr == ""
    assert daemon.light("pair").names() == []


@pytest.mark.parametrize("again", ["slow", "--all"])
def test_a_fading_layer_is_listed_hides_others_and_can_be_ended(daemon, again):
    daemon.ledc("set", "status", "red", "name=slow", "priority=90")
    daemon.ledc("set", "status", "red", "name=slow", "priority=90", "transition=30min")
    daemon.ledc("stop", "status", "slow")
    assert "slow" in daemon.ledc("set", "status", "blue").stderr
    text = daemon.ledc("status", "status").stdout
    assert re.findall(r"^  (\w+): (\w+)", text, re.M) == [("slow", "fading"), ("default", "solid")]
    [light] = json.loads(daemon.ledc("--json", "status", "status").stdout)["lights"]
    assert [(layer["light"], layer["name"]) for layer in light["fading"]] == [("status", "slow")]

    daemon.ledc("stop", "status", again)
    assert daemon.light("status").pixels() == ["0000ff" if again == "slow" else "000000"]
    assert "fading" not in daemon.ledc("status").stdout


@pytest.mark.parametrize(
    "words",
    [
        ["play", "all", "blink", "period=2"],
        ["scene", "alarm", "timeout=90"],
        ["scene", "alarm", "timeout=0.001"],  # which is over before ledc can look
        ["stream", "status", "transition=2"],
    ],
)
def test_a_likely_slip_works_and_is_pointed_out_once(daemon, words):
    result = daemon.ledc(*words, input="")
    [line] = result.stderr.splitlines()
    assert line.startswith("ledc: warning: ") and words[-1].split("=")[1] + "s" in line
    assert result.stdout == ""


def test_status_says_which_trigger_has_an_led(board):
    board.led("ACT", 1, "mmc0")
    daemon = board.start(section("act", "sysfs", leds="ACT", borrow="yes"))
    until(lambda: "the kernel's trigger 'mmc0' has the LED 'ACT'" in daemon.ledc("status").stdout)
    [light] = json.loads(daemon.ledc("--json", "status").stdout)["lights"]
    assert light["triggers"] == {"ACT": "mmc0"}
    daemon.ledc("set", "act", "white")
    until(lambda: "trigger" not in daemon.ledc("status").stdout)
