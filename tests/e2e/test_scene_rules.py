"""A rule's delay, a rule that somebody has stopped, and options that change nothing."""

import json
import re
import subprocess

import pytest
from harness import LEDD, STICK, WRAPPER, CallError, until
from rules import put, readings, scene

POLICE = "[pattern police]\nsteps = red 1s, blue 1s\n"


def override(ledd, name, value):
    ledd.manager.call("OverrideSensor", "ss", name, value)


def check(folder, text):
    (folder / "ledd.conf").write_text(text + STICK)
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_scene_starts_when_its_delay_is_over(start):
    ledd = start(
        STICK + scene("slow", "mains", delay="1h") + scene("quick", "mains", delay="200ms")
    )
    override(ledd, "mains", "yes")
    until(ledd.light("status").names, ["quick"])
    ledd.manager.call("Reload")
    assert ledd.manager.get("ActiveScenes") == ["quick"]
    ledd.ledc("scene", "slow")
    override(ledd, "mains", "no")
    assert ledd.manager.get("ActiveScenes") == ["slow"]


def test_a_restart_does_not_make_a_playing_scene_wait_again(start, folder):
    ledd = start(STICK + scene("s", "always", delay="1ms"), "--runtime-dir", folder / "run")
    [layer] = until(ledd.light("status").layers)
    ledd.stop()
    ledd.configure(STICK + scene("s", "always", delay="1h"))
    ledd.start()
    assert [each["id"] for each in ledd.light("status").layers()] == [layer["id"]]


def test_a_delay_is_listed_and_needs_a_condition(folder):
    assert "2s\n" in check(folder, scene("s", "always", delay="2s")).stdout
    result = check(folder, "[scene s]\ndelay = 2s\nplay = status solid\n")
    assert result.returncode == 1 and ":2: delay:" in result.stderr and "'when'" in result.stderr


def test_a_stopped_rule_is_announced_and_can_be_resumed(start, folder):
    rules = scene("glow", "always") + scene("hello", "always", timeout="1ms")
    ledd = start(STICK + rules + "[scene plain]\nplay = status solid\n", "--runtime-dir", folder)
    until(ledd.light("status").names, ["glow"])
    with ledd.signals("PropertiesChanged", ledd.manager.path) as changed:
        ledd.light("status").stop("*")
        assert until(lambda: changed()[1].get("StoppedScenes")) == ("as", ["glow"])
    ledd.stop()
    ledd.start()
    assert ledd.manager.get("StoppedScenes") == ["glow"], "a timeout is no stop"

    ledd.manager.call("ResumeScene", "s", "glow")
    assert (ledd.light("status").names(), ledd.manager.get("StoppedScenes")) == (["glow"], [])
    with pytest.raises(CallError, match="InvalidArgs.*no 'when'"):
        ledd.manager.call("ResumeScene", "s", "plain")


def test_ledc_says_which_rules_were_stopped(start):
    ledd = start(STICK + scene("low", "battery < 15%") + scene("glow", "always", "all solid"))
    override(ledd, "battery", "10%")
    ledd.ledc("stop", "all", "--all")
    for verb in "list", "status", "sensor":
        assert "stopped by hand: low, glow\n'ledc scene NAME auto'" in ledd.ledc(verb).stdout
        assert json.loads(ledd.ledc("--json", verb).stdout)["stopped_scenes"] == ["low", "glow"]
    assert re.search(r"^low +stopped$", ledd.ledc("list").stdout, re.M)
    assert "low (stopped)" in ledd.ledc("sensor", "battery").stdout

    for name in "low", "glow":
        ledd.ledc("scene", name, "auto")
    assert ledd.light("status").names() == ["glow", "low"]
    assert "stopped" not in ledd.ledc("status").stdout


def test_auto_undoes_a_start_by_hand_and_a_stop_of_one_layer(start):
    ledd = start(STICK + scene("low", "battery < 15%", "all solid color=red"))
    for battery, pixels in ("50%", ["000000"]), ("10%", ["ff0000"]):
        override(ledd, "battery", battery)
        ledd.ledc("scene", "low", "color=blue")
        ledd.ledc("stop", "side-bar", "low")
        ledd.ledc("scene", "low", "auto")
        assert ledd.light("status").pixels() == ledd.light("side-bar").pixels()[:1] == pixels


@pytest.mark.parametrize(
    "lines, line",
    [
        ("play = status police color=red\n", 2),
        ("color = red\nplay = status police\n", 2),
        ("play = status solid color=blue\ncolor = red\n", 3),
        ("color = red\nplay = status police\nplay = side-bar solid\n", None),
    ],
)
def test_an_option_in_the_file_that_changes_nothing_earns_a_warning(folder, lines, line):
    result = check(folder, "[scene s]\n" + lines + POLICE)
    assert result.returncode == 0 and result.stderr.count("warning") == bool(line)
    assert not line or f":{line}: warning: color changes nothing" in result.stderr


def test_a_callers_option_that_changes_nothing_earns_a_warning(start):
    scenes = "[scene one]\nplay = status police\n"
    scenes += "[scene two]\nplay = status police\nplay = side-bar solid\n"
    ledd = start(STICK + POLICE + scenes)
    assert "color changes nothing" in ledd.ledc("scene", "one", "color=red").stderr
    assert ledd.ledc("scene", "two", "color=red").stderr == ""
    assert "color changes nothing" in ledd.light("status").play("police", color="red")["warning"]


def test_a_line_ends_when_its_variable_has_no_value_any_more(start):
    meter = "[variable level]\ntype = fraction\n[scene meter]\nwhen = always\n"
    ledd = start(STICK + meter + "play = side-bar progress value={level}\nplay = status solid\n")
    for _ in range(2):
        ledd.manager.call("HoldVariable", "ss", "level", "100%")
        assert ledd.light("side-bar").pixels() == ["ffffff"] * 3
        ledd.manager.call("ReleaseVariable", "s", "level")
        assert (ledd.light("side-bar").names(), ledd.light("status").names()) == ([], ["meter"])


@pytest.mark.parametrize("how", ["stop", "kill"])
def test_a_restart_does_not_begin_a_delay_again(start, folder, how):
    """The delay is cut to a time that has passed only since the first start."""
    ledd = start(STICK + scene("s", "always", delay="1h"), "--runtime-dir", folder / "run")
    status, state = ledd.light("status"), folder / "run" / "runtime.state"
    until(lambda: state.exists() and "delay s " in state.read_text())
    status.play("solid", timeout="1s")
    until(status.names, [])
    getattr(ledd, how)()
    ledd.configure(STICK + scene("s", "always", delay="1s"))
    ledd.start()
    assert status.names() == ["s"]


def test_a_restart_does_not_cut_a_delay_short(start, folder):
    """A failed read is no proof that the condition was false, but the wait begins again."""
    door = f"[sensor door]\nfile = {folder}/door\n"
    put(folder, door="open")
    ledd = start(STICK + door + scene("s", "door = open", delay="1ms"), "--runtime-dir", folder)
    until(ledd.light("status").names, ["s"])
    ledd.reload(STICK + door + scene("s", "door = open", delay="1h"))
    (folder / "door").unlink()
    until(ledd.light("status").names, [])
    ledd.stop()
    put(folder, door="open")
    ledd.start()
    until(lambda: readings(ledd)["door"], "open")
    assert ledd.light("status").names() == []


def test_another_condition_has_to_serve_the_whole_delay(start):
    ledd = start(STICK + scene("s", "always", delay="1h"))
    status = ledd.light("status")
    status.play("solid", timeout="2s")
    until(status.names, [])
    ledd.reload(STICK + scene("s", "always or mains", delay="2s"))
    assert status.names() == []
    until(status.names, ["s"])
