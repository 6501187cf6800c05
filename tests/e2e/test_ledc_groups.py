"""A group stands for its lights in every verb, and frames follow the layer's geometry."""

import json

import pytest
from clients import running
from harness import until
from visual import needs

Image = pytest.importorskip("PIL.Image")

CONFIG = """
[device grid]
driver = htr3229
bus = 1

[light left]
device = grid
channels = rgb
shape = ring
outputs = 1.1-12

[light right]
device = grid
channels = rgb
shape = ring
outputs = 2.1-12

[light bar]
device = grid
channels = rgb
outputs = 3.1-6

[light lamp]
device = grid
channels = blue orange
outputs = 4.1-2

[group sticks]
lights = left right
mirrored = right
"""
FRAME = ["110000", "002200", "000033", "444444"]
MIRRORED = [FRAME[i] for i in (0, 3, 2, 1)]
OFF = "000000"


@pytest.fixture
def daemon(start):
    return start(CONFIG)


def answer(daemon, *arguments):
    return json.loads(daemon.ledc("--json", *arguments).stdout)


def sticks(daemon):
    return [daemon.light(name).pixels() for name in ("left", "right")]


def test_playing_looking_and_stopping(daemon):
    daemon.ledc("set", "Sticks", "red")
    for verb in "get", "status":
        assert [light["name"] for light in answer(daemon, verb, "sticks,left")["lights"]] == [
            "left",
            "right",
        ]
    assert sticks(daemon) == [["ff0000"] * 4] * 2
    names = daemon.ledc("watch", "sticks", "frames=1").stdout.split("\n")[0].split()
    assert names == ["left", "#ff0000", "right", "#ff0000"]

    daemon.ledc("brightness", "sticks", "-25%")
    assert daemon.ledc("brightness", "sticks,bar").stdout == "left 75%\nright 75%\nbar 100%\n"
    daemon.ledc("stop", "sticks")
    assert sticks(daemon) == [[OFF] * 4] * 2
    assert "did you mean 'sticks'" in daemon.ledc("stop", "stiks", status=1).stderr


def test_list(daemon):
    text = daemon.ledc("list").stdout
    assert "sticks  left, right (mirrored)\n" in text and "  blue orange  grid\n" in text
    assert answer(daemon, "list")["groups"] == [
        dict(name="sticks", lights=["left", "right"], mirrored=["right"])
    ]


CASES = [
    ([], FRAME, [FRAME, MIRRORED]),
    (["mirror=yes"], FRAME, [MIRRORED, FRAME]),
    (["area=1-2"], FRAME[:2], [[OFF, *FRAME[:2], OFF], None]),
    (["area=3-4"], FRAME[:2], [[FRAME[1], OFF, OFF, FRAME[0]], None]),
    (["rotate=90"], FRAME, [FRAME[3:] + FRAME[:3], None]),
]


def expect(daemon, options, frame, expected):
    """Where `expected` has None, it is what the daemon makes of that frame on the group."""
    data = ("ay", bytes.fromhex("".join(frame)))
    given = {key: ("s", value) for key, value in (word.split("=") for word in options)}
    daemon.manager.call("Play", "assa{sv}", ["sticks"], "frames", dict(given, data=data))
    direct = sticks(daemon)
    daemon.ledc("stop", "sticks")
    return [mine or its for mine, its in zip(expected, direct)]


@pytest.mark.parametrize("options, frame, expected", CASES)
def test_stream(daemon, bus, options, frame, expected):
    expected = expect(daemon, options, frame, expected)
    with running(bus, "stream", "sticks", *options) as ledc:
        ledc.stdin.write(bytes.fromhex("".join(frame)))
        until(lambda: sticks(daemon), expected)
        ledc.finish()


@needs("png")
@pytest.mark.parametrize("options, frame, expected", CASES)
def test_image(daemon, folder, options, frame, expected):
    expected = expect(daemon, options, frame, expected)
    Image.frombytes("RGB", (len(frame), 1), bytes.fromhex("".join(frame))).save(folder / "a.png")
    # With a light of another size, ledc has to take the group apart.
    for lights in ["sticks", "sticks,bar"][: 2 if options in ([], ["mirror=yes"]) else 1]:
        daemon.ledc("image", lights, folder / "a.png", *options)
        assert sticks(daemon) == expected
        daemon.ledc("stop", "all")


@needs("png")
def test_an_option_that_one_light_cannot_take_starts_none(start, folder):
    daemon = start(CONFIG + "[light long]\ndevice = grid\noutputs = 5.1-9\n")
    Image.new("RGB", (1, 1), "red").save(folder / "a.png")
    refusal = daemon.ledc("image", "sticks,long", folder / "a.png", "rotate=90", status=1).stderr
    assert "rotate" in refusal and "long" in refusal
    assert sticks(daemon) == [[OFF] * 4] * 2


def test_a_wrong_area_is_named(daemon):
    for area in "1-9", "half":
        assert "area" in daemon.ledc("stream", "bar", f"area={area}", input="", status=1).stderr


def test_a_lamp_is_drawn_in_the_colours_that_it_has(daemon):
    for color, shown in ("blue", "#0000ff"), ("orange", "#ffa500"):
        daemon.ledc("set", "lamp", color)
        assert daemon.ledc("watch", "lamp", "frames=1").stdout.split()[1] == shown
    daemon.ledc("set", "lamp", "red")
    red, green, blue = bytes.fromhex(daemon.ledc("watch", "lamp", "frames=1").stdout.split()[1][1:])
    assert green / red == pytest.approx(165 / 255, abs=0.01) and blue == 0
