"""How long a scene lasts: with several holders, with nothing to show, and over a restart."""

import shutil

import pytest
from harness import STICK, CallError, Client, options, until
from machines import Pad
from rules import put, scene

DISCOVER = "[daemon]\ndiscover = yes\n"


def activate(client, name, **given):
    client.manager.call("Activate", "sa{sv}", name, options(**given))


def active(ledd):
    return ledd.manager.get("ActiveScenes")


def let_pass(ledd, light, time):
    """Wait until ledd's own clock has gone on by so much."""
    ledd.light(light).play("solid", name="timer", priority="0", timeout=time)
    until(lambda: "timer" not in ledd.light(light).names())


@pytest.mark.parametrize("repeat", ["0", "1000"])
def test_a_short_start_does_not_end_a_scene_that_another_repeats(start, bus, repeat):
    ledd, other = start(STICK + "[scene s]\nplay = status blink\n"), Client(bus)
    activate(ledd, "s", bind="yes", repeat=repeat)
    [layer] = ledd.light("status").layers()
    activate(other, "s", bind="yes", timeout="300ms")
    let_pass(ledd, "side-bar", "400ms")
    assert [each["id"] for each in ledd.light("status").layers()] == [layer["id"]]
    other.close()


@pytest.mark.parametrize("long_first", [False, True])
@pytest.mark.parametrize("more", ["", "play = side-bar solid\n"])
def test_a_lines_timeout_does_not_end_a_longer_start(start, bus, more, long_first):
    ledd, other = start(STICK + "[scene s]\nplay = status solid timeout=300ms\n" + more), Client(
        bus
    )
    starts = [(ledd, {}), (other, {"timeout": "1h"})]
    for client, given in reversed(starts) if long_first else starts:
        activate(client, "s", bind="yes", **given)
    let_pass(ledd, "side-bar", "400ms")
    assert ledd.light("status").names() == ["s"]
    other.close()
    until(ledd.light("status").names, [])


@pytest.mark.parametrize("endless", ["timeout=0", "repeat=0"])
def test_a_saved_colour_lies_above_a_start_scene_that_never_ends(start, folder, endless):
    config = f"[daemon]\nstart = boot\n[scene boot]\nplay = status blink {endless}\n"
    ledd = start(STICK + config, "--state-dir", folder / "state")
    ledd.light("status").play("solid", color="red", persist="yes")
    ledd.stop()
    ledd.start()
    assert ledd.light("status").names() == ["default", "boot"]


@pytest.mark.parametrize("limit", [{"timeout": "300ms"}, {"period": "100ms", "repeat": "3"}])
@pytest.mark.parametrize("line", ["indicator blink", "act blink opacity={battery}"])
def test_a_scene_with_nothing_to_show_is_listed_and_ends(board, line, limit):
    board.led("ACT")
    notice = scene("notice", "not always", line, exclusive="x")
    ledd = board.start(DISCOVER + notice + scene("alarm", "always", "act solid", exclusive="x"))
    activate(ledd, "notice", timeout="1h")
    assert (active(ledd), ledd.light("act").names()) == (["notice"], [])
    with pytest.raises(CallError, match="timeout"):
        activate(ledd, "notice", timeout="soon")
    activate(ledd, "notice", **limit)
    until(ledd.light("act").names, ["alarm"])
    assert active(ledd) == ["alarm"]


def test_a_scene_with_nothing_to_show_is_announced(board):
    ledd = board.start(DISCOVER + "[scene s]\nplay = indicator solid timeout=1s\n")
    with ledd.signals("PropertiesChanged", ledd.manager.path) as changed:
        activate(ledd, "s")
        assert [changed()[1]["ActiveScenes"][1] for _ in range(2)] == [["s"], []]


def test_a_line_keeps_its_last_good_reading_over_a_crash(start, folder):
    put(folder / "readings", level=100)
    sensor = f"[sensor level]\nfile = {folder}/readings/level\nmax = 100\n"
    gauge = scene("gauge", "always", "side-bar progress value={level} color=red")
    ledd = start(STICK + sensor + gauge, "--runtime-dir", folder / "run")
    bar, state = ledd.light("side-bar"), folder / "run" / "runtime.state"
    [layer] = until(bar.layers)
    until(lambda: state.exists() and "side-bar" in state.read_text())
    shutil.rmtree(folder / "readings")
    ledd.kill()
    ledd.start()
    assert ([each["id"] for each in bar.layers()], bar.pixels()) == ([layer["id"]], ["ff0000"] * 3)


@pytest.mark.parametrize("plugged_first", [False, True])
def test_a_scene_waits_for_a_light_after_its_other_layers_have_ended(board, plugged_first):
    board.led("ACT")
    pad = Pad(board, 17) if plugged_first else None
    lines = "indicator solid color=green\nplay = act blink timeout=100ms"
    ledd = board.start(DISCOVER + scene("s", "always", lines))
    until(ledd.light("act").names, [])
    if pad:
        pad.unplug()
        until(lambda: "indicator has gone" in ledd.log())
    pad = Pad(board, 18)
    until(lambda: pad.bar["multi_intensity"], "0 255 0")
    assert ledd.light("act").names() == []


@pytest.mark.parametrize("bind", ["no", "yes"])
def test_a_new_notice_goes_on_top_and_a_renewed_one_stays(start, bind):
    light = start(STICK).light("status")
    notice = light.play("blink", timeout="1min", bind=bind)["name"]
    light.play("solid", color="green")
    light.play("blink", timeout="2min", bind=bind)
    assert light.names() == ["default", notice]
    light.play("solid", color="blue", timeout="1min", bind=bind)
    assert light.names() == [notice, "default"]


@pytest.mark.parametrize("target", ["indicator", "all"])
@pytest.mark.parametrize("timeout", ["2h", "1ms"])
def test_a_line_that_is_edited_while_its_light_is_unplugged_gets_its_new_end(
    board, target, timeout
):
    board.led("ACT")
    pad, config = Pad(board, 17), DISCOVER + f"[scene s]\nplay = {target} solid timeout="
    ledd = board.start(config + "1h")
    activate(ledd, "s")
    pad.unplug()
    until(lambda: "indicator has gone" in ledd.log())
    ledd.reload(config + timeout)
    if timeout == "1ms":
        until(lambda: active(ledd), [])
    else:
        Pad(board, 18)
        until(lambda: "indicator has come" in ledd.log())
        assert ledd.light("indicator").layers()[0]["remaining"] > 3600 * 1000


def test_a_timeout_that_is_shortened_counts_after_a_restart_too(start, folder):
    config = STICK + "[scene s]\nplay = status solid timeout="
    ledd = start(config + "2h", "--runtime-dir", folder / "run")
    activate(ledd, "s")
    ledd.stop()
    ledd.configure(config + "1h")
    ledd.start()
    assert ledd.light("status").layers()[0]["remaining"] <= 3600 * 1000
