"""A lamp of more than three colours, such as a Framework laptop's."""

import pytest
from harness import until

COLORS = "red green blue yellow white amber"
NAME = "chromeos:multicolor:power"
CONFIGURED = f"""
[device ec]
driver = sysfs
leds = {NAME}
[light power]
device = ec
channels = {COLORS}
outputs = 1-6
"""


def lit(led):
    levels = zip(COLORS.split(), map(int, led["multi_intensity"].split()))
    return {color: level for color, level in levels if level and led["brightness"] != "0"}


@pytest.mark.parametrize("config", [CONFIGURED, "[daemon]\ndiscover = yes\n"])
def test_only_the_nearest_colour_is_lit(board, config):
    led = board.led(NAME, 100, colors=COLORS)
    ledd = board.start(config)
    nearest = {color: color for color in COLORS.split()} | {"orange": "amber", "pink": "white"}
    for color, expected in nearest.items():
        ledd.ledc("set", "power", color)
        until(lambda: lit(led), {expected: 100})
    ledd.ledc("set", "power", "#800000")
    until(lambda: lit(led), {"red": round(100 * (128 / 255) ** 2.2)})
    ledd.ledc("set", "power", "orange")
    assert "#ffbf00" in ledd.ledc("watch", "frames=1").stdout
    assert COLORS in ledd.ledc("list").stdout
    ledd.ledc("play", "power", "dim", "level=10%")
    until(lambda: lit(led), {"amber": 10})
    ledd.ledc("off", "power")
    until(lambda: lit(led), {})


def test_each_colour_has_its_own_white_balance(board):
    led = board.led(NAME, 100, colors=COLORS)
    ledd = board.start(CONFIGURED + "white-balance = 1 1 1 1 1 40%\n")
    ledd.ledc("set", "power", "amber")
    until(lambda: lit(led), {"amber": 40})


def test_red_green_blue_and_white_still_mix(board):
    led = board.led(NAME, 100, colors="red green blue white")
    board.start("[daemon]\ndiscover = yes\n").ledc("set", "power", "yellow")
    until(lambda: led["multi_intensity"], "100 100 0 0")
