"""Pixel chains, through the real spidev code. Levels are given as codes, from 0 to 255."""

import re
import subprocess

import pytest

from board import ORDERS, Strip, failure, fill, section
from harness import PATIENCE, until

LINEAR = "[light strip]\ndevice = strip\nchannels = rgb\ngamma = linear\noutputs = 1-{}.1-3\n"
RED_AT_START = "[daemon]\nstart = red\n[scene red]\nplay = all solid color=red\n"


def strip(driver, pixels, spi="0.0", **keys):
    return section("strip", driver, spi=spi, pixels=pixels, **keys)


@pytest.mark.parametrize("driver", ORDERS)
def test_a_strip_needs_no_light_section_and_is_dark_at_start_and_exit(board, driver):
    chain = Strip(board, driver, 3)
    white = (0,) * (driver == "sk6812")
    red = {n: (255, 0, 0, *white) for n in (1, 2, 3)}
    ledd = board.start(strip(driver, 3) + RED_AT_START)
    assert ledd.light("strip").get("Shape") == "strip"
    until(chain.lit, red)

    ledd.kill()
    assert chain.lit() == red
    ledd = board.start(strip(driver, 3, spi="/dev/spidev0.0"))
    until(chain.lit, {})
    ledd.ledc("set", "strip", "white")
    until(chain.pixels, [(0, 0, 0, 255) if white else (255, 255, 255)] * 3)
    ledd.stop()
    assert chain.lit() == {}
    assert chain.transfers()[0] == chain.transfers()[1] == chain.transfers()[-1]


def test_sigrok_reads_the_waveform(board, folder):
    chain = Strip(board, "ws2812", 3)
    ledd = board.start(strip("ws2812", 3) + LINEAR.format(3))
    colors = ["ff8001", "123456", "00a5c3"]
    for n, color in enumerate(colors):
        ledd.light("strip").play("solid", color=f"#{color}", pixels=str(n), name=f"pixel-{n}")
    until(chain.pixels, [tuple(bytes.fromhex(color)) for color in colors])

    hertz, frame = chain.transfers()[-1]
    assert (hertz, len(frame)) == (6400000, 640 + 3 * 24)
    # Four samples for each clock, which a Raspberry Pi rounds down to 6.25 MHz.
    samples = bytes(byte >> (31 - n) // 4 & 1 for byte in frame for n in range(32))
    (folder / "mosi").write_bytes(samples)
    command = ["sigrok-cli", "-i", folder / "mosi", "-P", "rgb_led_ws281x:din=0"]
    command += ["-I", "binary:numchannels=1:samplerate=25000000", "-A", "rgb_led_ws281x=rgb"]
    decoded = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert re.findall("#([0-9a-f]{6})", decoded.stdout) == colors, decoded.stderr


IDLE_LOW, IDLE_HIGH = 1 << 17, 1 << 18


@pytest.mark.parametrize(
    "driver, invert, offered, mode",
    [
        ("ws2812", False, IDLE_LOW | IDLE_HIGH, IDLE_LOW),
        ("ws2812", False, 0, 0),
        ("ws2812", True, IDLE_LOW | IDLE_HIGH, IDLE_HIGH),
        ("ws2812", True, IDLE_LOW, 0),
        ("apa102", False, IDLE_LOW | IDLE_HIGH, 0),
    ],
)
def test_the_data_input_rests_low_where_the_controller_can(board, driver, invert, offered, mode):
    chain = Strip(board, driver, 2, idle_modes=offered, **(dict(inverter=1) if invert else {}))
    ledd = board.start(strip(driver, 2, invert="yes" if invert else "no") + RED_AT_START)
    until(chain.pixels, [(255, 0, 0)] * 2)
    assert chain.ask()["mode"] == mode
    ledd.stop()
    assert chain.lit() == {}


def test_a_serpentine_matrix(board):
    chain = Strip(board, "ws2812", 12)
    light = "[light panel]\ndevice = strip\nchannels = rgb\noutputs = 1-12.1-3\n"
    ledd = board.start(strip("ws2812", 12) + light + "width = 4\nserpentine = yes\n")
    ledd.light("panel").play("solid", color="blue", pixels="0,4,8")
    until(chain.lit, {n: (0, 0, 255) for n in (1, 8, 9)})


@pytest.mark.parametrize("can_read_limit", [True, False])
def test_a_frame_too_long_for_spidev_names_the_size_that_it_needs(board, can_read_limit):
    chain = Strip(board, "ws2812", 145)
    parameters = board.root / "sys/module/spidev/parameters"
    if not can_read_limit:
        (parameters / "bufsiz").unlink()
    ledd = board.start(strip("ws2812", 145) + RED_AT_START)
    assert "spidev.bufsiz=4224 " in failure(ledd.device("strip"))
    assert chain.transfers() == []

    chain.ask(bufsiz=4224)
    fill(parameters, bufsiz=4224)
    until(lambda: len(chain.lit()), 145)


def test_a_long_clocked_frame_is_split(board):
    chain = Strip(board, "sk9822", 1100)
    board.start(strip("sk9822", 1100) + RED_AT_START)
    until(lambda: len(chain.lit()), 1100)


def test_the_power_limit_and_the_estimate_count_the_idle_current(board):
    chain = Strip(board, "ws2812", 60)
    ledd = board.start(strip("ws2812", 60, power_limit="540mA"))
    ledd.ledc("set", "strip", "white")
    until(chain.pixels, [(34, 34, 34)] * 60)
    until(lambda: "540" in ledd.ledc("status").stdout)


def test_a_dark_chain_has_no_power(board):
    power = board.controller(0)[5]
    chain = Strip(board, "apa102", 2, enable_gpio=power)
    ledd = board.start(strip("apa102", 2, enable_gpio="gpiochip0:5", refresh="20ms"))
    until(power.consumer, "ledd")
    assert not power.high()
    ledd.ledc("set", "strip", "red")
    until(lambda: len(chain.lit()), 2)

    # Even when no dark frame gets through.
    chain.ask(unbound=True)
    ledd.ledc("off", "strip")
    until(power.high, False)
    chain.ask(unbound=False)
    ledd.ledc("set", "strip", "blue")
    until(chain.pixels, [(0, 0, 255)] * 2)
    ledd.stop()
    assert not power.high()


def test_refresh_mends_a_lit_chain_and_goes_on_while_it_is_dark(board):
    chain = Strip(board, "ws2812", 2)
    ledd = board.start(strip("ws2812", 2, refresh="20ms"))
    until(lambda: len(chain.transfers()) > 8)
    ledd.ledc("set", "strip", "red")
    until(lambda: len(chain.lit()), 2)
    chain.chip.brown_out()
    until(lambda: len(chain.lit()), 2)


def test_a_reload_does_not_blink_and_darkens_the_pixels_that_it_drops(board):
    chain = Strip(board, "ws2812", 4)
    ledd = board.start(strip("ws2812", 4) + RED_AT_START)
    until(lambda: len(chain.lit()), 4)
    chain.chip.watch()
    ledd.reload(strip("ws2812", 4, max_current="40%") + RED_AT_START)
    until(chain.pixels, [(102, 0, 0)] * 4)
    assert set(chain.chip.lowest().values()) == {0.4}

    ledd.reload(strip("ws2812", 2) + RED_AT_START)
    ledd.ledc("set", "strip", "blue")
    until(chain.lit, {1: (0, 0, 255), 2: (0, 0, 255)})


def test_a_missing_node_says_how_to_get_it(board):
    ledd = board.start(strip("ws2812", 1))
    assert "dtparam=spi=on" in failure(ledd.device("strip"))
