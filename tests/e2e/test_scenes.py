"""Scenes, groups and passing layers, as programs that know nothing of each other use them."""

import subprocess

import pytest
from harness import LEDD, STICK, WRAPPER, CallError, Client, options, plain, until

SCENES = """
[scene busy]
play = status blink color=blue

[scene theme]
play = side-bar solid color=blue
play = side-bar progress value=34% color=green opacity=50%
play = status solid color=blue

[scene listen]
exclusive = voice
play = status solid color=red
play = side-bar solid color=red

[scene think]
exclusive = voice
transition = 1h
play = status solid color=blue
"""

PAIR = """
[device stick]
driver = htr3212
bus = 1

[light left]
device = stick
channels = rgb
outputs = 1-6

[light right]
device = stick
channels = rgb
outputs = 7-12

[group sticks]
lights = left, right
mirrored = right
"""


@pytest.fixture
def ledd(start):
    return start(STICK + SCENES)


def activate(client, scene, **given):
    client.manager.call("Activate", "sa{sv}", scene, options(**given))


def active(ledd):
    return ledd.manager.get("ActiveScenes")


def gone(ledd, client):
    """Close a client, and wait until ledd has heard of it."""
    client.light("side-bar").play("solid", name="witness", bind="yes")
    client.close()
    until(lambda: "witness" not in ledd.light("side-bar").names())


def test_passing_layers_of_different_priorities_live_side_by_side(ledd):
    status = ledd.light("status")
    alarm = status.play("solid", color="red", priority="99", timeout="1h")
    first = status.play("progress", priority="20", timeout="1h")
    second = status.play("blink", priority="20", repeat="9999")
    assert first["name"] == second["name"] != alarm["name"] == "temporary"
    assert [layer["id"] for layer in status.layers()] == [alarm["id"], second["id"]]

    status.play("solid", name="temporary-7")
    status.stop("temporary")
    assert status.names() == ["temporary-7"]


def test_a_held_scene_lasts_until_its_last_holder_has_gone(ledd, bus):
    first, second, third = Client(bus), Client(bus), Client(bus)
    status = ledd.light("status")
    activate(first, "busy", bind="yes")
    [layer] = status.layers()
    activate(second, "busy", bind="yes", color="red")
    activate(third, "busy", bind="yes", timeout="1ms")
    assert status.layers()[0]["color"] == 0xFF0000

    second.manager.call("Deactivate", "s", "busy")
    gone(ledd, third)
    assert [(each["id"], each["color"]) for each in status.layers()] == [(layer["id"], 0xFF)]
    with ledd.signals("LayerEnded") as ended:
        first.close()
        assert ended() == (layer["id"], "busy", "disconnected")
    second.close()


def test_a_holder_leaves_a_scene_that_was_started_for_good(ledd, bus):
    holder = Client(bus)
    activate(ledd, "busy", color="red")
    activate(holder, "busy", bind="yes")
    gone(ledd, holder)
    assert [(each["color"], each["bind"]) for each in ledd.light("status").layers()] == [
        (0xFF0000, False)
    ]


@pytest.mark.parametrize("short", [{"timeout": "1ms"}, {"timeout": ("d", 1.0)}, {"repeat": "1"}])
@pytest.mark.parametrize("long", ["1h", ("u", 3600000), "0"])
def test_a_short_start_does_not_cut_a_longer_hold(ledd, bus, short, long):
    holder = Client(bus)
    activate(holder, "busy", bind="yes", timeout=long)
    activate(ledd, "busy", **short)
    [layer] = ledd.light("status").layers()
    assert layer.get("remaining", 3600000) > 3000000
    holder.close()


def test_a_scene_that_is_ended_again_stops_fading(ledd):
    status = ledd.light("status")
    activate(ledd, "think")
    ledd.ledc("scene", "think", "off")
    assert len(status.get("Fading")) == 1
    ledd.ledc("scene", "think", "off")
    assert status.get("Fading") == []


def test_ending_the_state_before_leaves_its_fade_to_the_next(ledd):
    activate(ledd, "listen", transition="1h")
    activate(ledd, "think")
    ledd.ledc("scene", "listen", "off")
    assert len(ledd.light("side-bar").get("Fading")) == 1


def test_anybody_else_ends_a_held_scene(ledd, bus):
    holder = Client(bus)
    activate(holder, "busy", bind="yes")
    ledd.manager.call("Deactivate", "s", "busy")
    assert active(ledd) == []
    holder.close()


def test_an_option_goes_to_the_lines_that_take_it(ledd):
    activate(ledd, "theme", value="100%", color="red")
    assert ledd.light("side-bar").pixels() == ["ff0000"] * 3
    with pytest.raises(CallError, match="no line of the scene takes 'perod'"):
        activate(ledd, "theme", perod="1s")
    with pytest.raises(CallError, match="rotate"):
        activate(ledd, "theme", rotate="90")
    assert ledd.light("status").pixels() == ["ff0000"]


def test_a_scenes_own_key_goes_to_the_lines_that_take_it(start):
    lines = "play = status solid\nplay = side-bar progress colour=255, 0, 0\n"
    ledd = start(STICK + "[scene s]\ncolor = light blue\nvalue = 100%\n" + lines)
    activate(ledd, "s")
    assert ledd.light("status").pixels() == ["add8e6"]
    assert ledd.light("side-bar").pixels() == ["ff0000"] * 3


def test_an_exclusive_scene_fades_from_the_one_that_it_ends(ledd):
    ledd.light("status").play("solid", color="green", priority="10")
    activate(ledd, "listen")
    activate(ledd, "think")
    assert active(ledd) == ["think"]
    assert ledd.light("status").pixels()[0][2:4] == "00", "what is beneath shows through"
    assert int(ledd.light("status").pixels()[0][:2], 16) > 200
    assert ledd.light("side-bar").pixels() == ["000000"] * 3


def test_a_reload_brings_an_active_scene_up_to_date(ledd):
    bar = ledd.light("side-bar")
    activate(ledd, "theme", color="red")
    ledd.light("status").stop("theme")
    lowest = bar.layers()[-1]["id"]

    ledd.reload(STICK + SCENES.replace("play = side-bar progress", "# "))
    assert [layer["id"] for layer in bar.layers()] == [lowest]
    ledd.reload(STICK + SCENES.replace("side-bar solid", "side-bar breathe", 1))
    assert [(layer["effect"], layer["color"]) for layer in bar.layers()] == [
        ("progress", 0xFF0000),
        ("breathe", 0xFF0000),
    ]
    assert ledd.light("status").names() == []


def test_starting_a_scene_under_another_name_leaves_nothing_behind(ledd):
    activate(ledd, "theme")
    activate(ledd, "theme", name="other")
    assert ledd.light("side-bar").names() == ["other-2", "other"]


def test_a_fading_layer_is_listed_and_can_be_ended(ledd):
    status = ledd.light("status")
    status.play("solid", color="red", name="slow", priority="80")
    status.play("solid", color="red", name="slow", priority="80", transition="30min")
    for name in "slow", "*":
        status.stop("slow")
        assert [plain(layer)["name"] for layer in status.get("Fading")] == ["slow"]
        assert "fading layer 'slow'" in status.play("solid", color="blue")["hidden"]
        status.stop(name)
        assert status.get("Fading") == []
        status.play("solid", color="red", name="slow", priority="80")
        status.play("solid", color="red", name="slow", priority="80", transition="30min")


def test_a_group_mirrors_some_of_its_lights(start):
    ledd = start(PAIR + "[scene half]\nplay = sticks progress value=50% color=red\n")
    left, right = ledd.light("left"), ledd.light("right")
    assert ledd.manager.get("Groups") == {"sticks": [("left", False), ("right", True)]}
    half = ["ff0000", "000000"]

    activate(ledd, "half")
    assert (left.pixels(), right.pixels()) == (half, half[::-1])
    activate(ledd, "half", mirror="yes")
    assert (left.pixels(), right.pixels()) == (half[::-1], half)
    ledd.manager.call("Play", "assa{sv}", ["sticks"], "progress", options(value="50%", color="red"))
    assert (left.pixels(), right.pixels()) == (half, half[::-1])


@pytest.mark.parametrize(
    "text, message",
    [
        ("[group g]\nlights = left, rihgt\n", ":19: lights: unknown light 'rihgt'; did you"),
        ("[group g]\nlights = left\nmirrored = right\n", ":20: mirrored: 'right' is not one"),
        ("[group g]\nlights = h\n[group h]\nlights = left\n", ":19: lights: the group 'h' must"),
        ("[group g]\nmirrored = right\n", ":18: [group g]: 'lights' is missing"),
        ("[group left]\nlights = right\n", "a light has that name"),
        ("[group all]\nlights = right\n", "every light"),
        ("[scene s]\nplay = stiks solid\n", "did you mean 'sticks'?"),
        ("[scene s]\nvalue = 5%\nplay = left solid\n", ":19: unknown key 'value'"),
        ("[scene s]\nrotate = 90\nplay = left solid\n", ":19: rotate: none of"),
    ],
)
def test_a_wrong_group_or_key_is_named(folder, text, message):
    path = folder / "ledd.conf"
    path.write_text(PAIR.lstrip() + text)
    result = subprocess.run([*WRAPPER, LEDD, "--check", "--config", path], capture_output=True)
    assert result.returncode == 1 and message in result.stderr.decode()


def test_a_pattern_keeps_a_name_that_an_effect_has_too(start):
    ledd = start(STICK + "[pattern dim]\nsteps = red 1h\n")
    ledd.light("status").play("dim")
    assert ledd.light("status").pixels() == ["ff0000"]
    assert ledd.manager.get("Effects").count("dim") == 1


def test_steps_of_brightness_add_up_and_stop_at_the_ends(start):
    ledd = start(STICK.replace("outputs = 1-3", "outputs = 1-3\nbrightness = 30%"))
    status = ledd.light("status")
    steps = [ledd.manager.call("StepBrightness", "d", -0.1) for _ in range(11)]
    assert steps == [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0, 0]
    assert status.call("StepBrightness", "d", 0.8) == status.get("Brightness") == 1
    with pytest.raises(CallError, match="no step"):
        status.call("StepBrightness", "d", float("nan"))

    status.call("ResetBrightness")
    assert status.get("Brightness") == 0.3
    ledd.reload(STICK)
    assert status.get("Brightness") == 1


@pytest.mark.parametrize("signature", ["ay", "an", "aq", "ai", "au", "ax", "at", "ad"])
def test_an_array_may_be_of_any_type_of_number(ledd, signature):
    def array(*numbers):
        return signature, bytes(numbers) if signature == "ay" else list(numbers)

    bar = ledd.light("side-bar")
    bar.play("frames", data=("ay", b"\xff" * 18), durations=array(100, 200), pixels=array(0, 2))
    assert bar.pixels() == ["ffffff", "000000", "ffffff"]


def test_doubles_are_taken_for_whole_numbers(ledd):
    status = ledd.light("status")
    status.play("blink", period=("d", 500.0), priority=("d", 60.0), opacity=("d", 1 + 2**-52))
    assert [status.layers()[0][key] for key in ("period", "priority", "opacity")] == [500, 60, 1]
    status.set("Brightness", "d", 1 + 2**-52)
    for pixels in ("ai", [-1]), ("ad", [0.5]):
        with pytest.raises(CallError, match="pixels: an array takes only whole numbers"):
            status.play("solid", pixels=pixels)


def test_a_likely_slip_is_answered_with_a_warning(ledd):
    assert "2s" in ledd.light("status").play("blink", period="2")["warning"]
    assert "warning" not in ledd.light("status").play("blink", period="2s")
    assert "2s" in ledd.ledc("scene", "busy", "period=2").stderr
