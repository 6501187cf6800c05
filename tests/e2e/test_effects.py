"""Layer options from the bus to the light, and across a restart."""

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
