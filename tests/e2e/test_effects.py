"""Layer options from the bus to the light, and across a restart."""

import json
import shutil

import pytest
from harness import PATIENCE, CallError, options, until

RING = """
[device grid]
driver = htr3229
bus = 1
[light ring]
device = grid
shape = ring
outputs = 1.1-6
"""


def greys(light):
    return "".join(pixel[0] for pixel in light.pixels())


def test_a_stream_is_placed_like_any_effect(start):
    ring = start(RING).light("ring")
    given = options(area="5-7", mirror="yes", rotate=("i", 120))
    with ring.call("OpenStream", "a{sv}", given).to_socket() as stream:
        stream.settimeout(PATIENCE)
        stream.send(bytes.fromhex("111111 222222 333333"))
        until(lambda: greys(ring), "032100")


@pytest.mark.parametrize("signature", ["ai", "ax", "aq", "ay"])
def test_lists_may_be_arrays_of_integers(start, signature):
    def array(*numbers):
        return signature, bytes(numbers) if signature == "ay" else list(numbers)

    ring = start(RING).light("ring")
    ring.play("solid", pixels=array(1, 4))
    assert greys(ring) == "0f00f0"
    assert ring.layers()[0]["pixels"] == "1,4"
    with pytest.raises(CallError, match="pixels: 6 is out of range"):
        ring.play("solid", pixels=array(6))

    frames = {"area": "0", "data": "111111 222222", "repeat": "1000"}
    ring.play("frames", durations=array(200, 100), **frames)
    assert 200_000 < ring.layers()[0]["remaining"] <= 300_000


def test_place_phase_and_glide_survive_a_restart(start, folder):
    ledd = start(RING, "--runtime-dir", folder / "run")
    ring = ledd.light("ring")
    ring.play("blink", name="a", period="100h", phase="60%")
    ring.play("blink", name="a", period="200h", phase="keep", color2="#555", area="0", rotate="60")
    ring.play("progress", name="b", value="50%")
    ring.play("progress", name="b", value="100%", glide="1000h", area="2-5", mirror="yes")
    ring.play("solid", name="last", pixels="0", color="#111")
    assert greys(ring) == "1500ff"
    state = folder / "run" / "runtime.state"
    until(lambda: state.exists() and "last" in state.read_text())

    ledd.kill()
    ledd.start()
    assert greys(ring) == "1500ff"


DIGITS = """
[light display]
device = grid
shape = digits
outputs = 2-5.1-7
colon = 6.1
[scene timer]
play = display countdown from=90.9min
"""


def test_a_countdown_covers_the_default_layer_and_ends_at_zero(start):
    ledd = start(RING + DIGITS)
    display = ledd.light("display")
    display.play("text", text="Hi")
    ledd.ledc("play", "display", "countdown", "from=200ms", "--wait")
    assert display.names() == ["default"]


@pytest.mark.parametrize("words", ["scene timer", "play display countdown from=90.9min"])
def test_a_countdown_carries_on_over_a_reload_a_restart_and_a_reboot(start, folder, words):
    ledd = start(RING + DIGITS, "--state-dir", folder, "--runtime-dir", folder / "run")
    display = ledd.light("display")
    display.play("text", text="1h30")
    expected = display.pixels()
    display.stop()
    ledd.ledc(*words.split(), "persist=yes")
    left = until(lambda: (now := display.layers()[0]["remaining"]) < 5453900 and now)

    for event in "reload", "restart", "reboot":
        if event == "reload":
            ledd.reload(RING + DIGITS + "[group both]\nlights = ring display\n")
        else:
            ledd.stop()
            if event == "reboot":
                shutil.rmtree(folder / "run")
            ledd.start()
        assert display.layers()[0]["remaining"] <= left and display.pixels() == expected


def test_a_light_lists_what_it_can_play_and_whether_it_dims(start):
    pin = "[device pin]\ndriver = gpio\nlines = gpiochip0:1\n[pattern twinkle]\nsteps = red 1s\n"
    ledd = start(RING + DIGITS + pin)
    for light in json.loads(ledd.ledc("--json", "list").stdout)["lights"]:
        name = light["name"]
        assert light["dimmable"] == (name != "pin")
        assert ("countdown" in light["effects"]) == (name == "display")
        assert light["effects"].count("twinkle") == 1
    ledd.light("display").play("twinkle")
    assert set(ledd.light("display").pixels()) == {"ff0000"}
