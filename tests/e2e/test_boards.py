"""Each configuration in conf/boards drives the chip models as its board is wired."""

import re

import pytest
from harness import SOURCE, until

BOARDS = SOURCE / "conf" / "boards"


def read(board):
    return (BOARDS / f"{board}.conf").read_text()


def lit(device):
    return set(device.lit())


@pytest.mark.parametrize("board", sorted(path.stem for path in BOARDS.glob("*.conf")))
def test_every_board_lights_up(start, board):
    text = read(board)
    assert "Untested on hardware" in text and "Check first" in text
    daemon = start(text)
    daemon.manager.call("Play", "assa{sv}", ["all"], "solid", {})
    for name in re.findall(r"^\[device (.*)\]", text, re.MULTILINE):
        device = daemon.device(name)
        until(device.lit)
        until(lambda: device.get("State"), "active")


@pytest.mark.parametrize(
    "board, expected",
    [
        ("tanix-tx3-mini", "74 00 79 00 5B 00 30 00 10 00 00 00 00 00"),
        ("x96-max", "60 00 F0 00 B0 00 60 00 48 00 10 00 70 00"),
    ],
)
def test_a_tv_box_shows_the_time(start, board, expected):
    daemon = start(read(board))

    def display_ram():
        words = [0] * 7
        for output in lit(daemon.device("front")):
            grid, segment = map(int, output.split("."))
            words[grid - 1] |= 1 << (segment - 1)
        return b"".join(word.to_bytes(2, "little") for word in words).hex(" ").upper()

    daemon.light("display").play("text", text="12:34")
    until(display_ram, expected)


@pytest.mark.parametrize(
    "board, text, rows",
    [
        ("adafruit-7-segment-backpack", "12:34", {0: 0x06, 1: 0x5B, 2: 0x02, 3: 0x4F, 4: 0x66}),
        ("tm1637-4-digit", "12:34", {1: 0x06, 2: 0xDB, 3: 0x4F, 4: 0x66}),
        ("tm1637-6-digit", "123450", {3: 0x06, 2: 0x5B, 1: 0x4F, 6: 0x66, 5: 0x6D, 4: 0x3F}),
        ("tanix-tx6", "12:34", {4: 0x30, 3: 0x5B, 2: 0xF9, 1: 0x74}),
        (
            "max7219-8-digit",
            "1.2345011",
            {7: 0xB0, 6: 0x6D, 5: 0x79, 4: 0x33, 3: 0x5B, 2: 0x7E, 1: 0x30, 0: 0x30},
        ),
    ],
)
def test_a_module_of_digits_shows_its_text(start, board, text, rows):
    config = read(board)
    daemon = start(config)
    device = daemon.device(re.search(r"\[device (.*)\]", config)[1])
    first = int(device.get("Outputs")[0][0])
    bits = {(row, bit) for row in rows for bit in range(8) if rows[row] >> bit & 1}
    daemon.light("display").play("text", text=text)
    until(lambda: lit(device), {f"{row}.{first + bit}" for row, bit in bits})


@pytest.mark.parametrize(
    "board, device, width, height, corners",
    [
        ("adafruit-8x8-backpack", "backpack", 8, 8, "0.7 0.6 7.7 7.6"),
        ("max7219-fc16-4-in-1", "module", 32, 8, "0.31 0.0 7.31 7.0"),
        ("adafruit-charlieplex-16x9", "matrix", 16, 9, "1.1 1.16 9.1 9.16"),
        ("pimoroni-scroll-phat-hd", "matrix", 17, 7, "9.7 8.9 9.1 8.15"),
    ],
)
def test_the_corners_of_a_matrix(start, board, device, width, height, corners):
    daemon = start(read(board))
    pixels = [0, width - 1, width * (height - 1), width * height - 1]
    for pixel, output in zip(pixels, corners.split()):
        daemon.light("panel").play("solid", pixels=str(pixel))
        until(lambda: lit(daemon.device(device)), {output})


# Where LEDs 1 to 4 sit, as hours on a clock face.
@pytest.mark.parametrize(
    "board, side, hours",
    [
        ("retroid-pocket-5", "right", [3, 12, 9, 6]),
        ("ayn-odin2-portal", "left", [10, 2, 4, 8]),
        ("ayn-odin2-portal", "right", [4, 2, 10, 8]),
        ("ayn-thor", "left", [10, 8, 4, 2]),
        ("ayn-thor", "right", [8, 10, 2, 4]),
    ],
)
def test_a_stick_runs_clockwise_at_half_current(start, board, side, hours):
    daemon = start(read(board))
    clockwise = sorted(range(1, 5), key=lambda led: (hours[led - 1] - 10) % 12)
    for pixel, led in enumerate(clockwise):
        daemon.light(side).play("solid", color="red", pixels=str(pixel))
        until(daemon.device(f"{side}-stick").lit, {str(3 * led - 2): 0.5})


def test_a_keyboard_row_crosses_from_chip_to_chip(start):
    daemon = start(read("is31fl3729-keyboard"))
    daemon.light("keys").play("solid", color="green", pixels="12,13")
    until(lambda: lit(daemon.device("left")), {"2.3"})
    until(lambda: lit(daemon.device("right")), {"2.9"})


def test_the_respeaker_ring_begins_at_the_first_pixel(start):
    daemon = start(read("respeaker-4-mic-array"))
    daemon.light("ring").play("solid", color="blue", pixels="0,11")
    until(lambda: lit(daemon.device("pixels")), {"1.3", "12.3"})
