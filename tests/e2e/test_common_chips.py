"""The chips on the segment and PWM kits, through the real i2c-dev, spidev and libgpiod code."""

import re
import subprocess

import pytest

from board import PLAIN_I2C, SMBUS_BLOCK, SMBUS_BYTE, SMBUS_LONE_BYTE, Strip, failure, section
from harness import PATIENCE, until

SMBUS = SMBUS_LONE_BYTE | SMBUS_BYTE | SMBUS_BLOCK
ADAPTERS = {
    "plain": dict(functions=PLAIN_I2C),
    "smbus": dict(functions=SMBUS),
    "bytes": dict(functions=SMBUS_LONE_BYTE | SMBUS_BYTE),
    "short": dict(max_length=10, max_messages=1),
}
ADDRESSES = {"pca9685": 0x40, "is31fl3731": 0x74, "ht16k33": 0x70, "tm1650": 0}
# The first and the last output, and what they show when 30% is asked for.
CHIPS = {
    "pca9685": ("0", "15", 0.3),
    "is31fl3731": ("1.1", "9.16", 0.3),
    "ht16k33": ("0.0", "7.15", 5 / 16),
    "tm1650": ("1.1", "4.8", 2 / 8),
    "fd650": ("1.1", "4.8", 2 / 8),
    "tm1637": ("1.1", "6.8", 4 / 14),
    "max7219": ("0.0", "7.15", 9 / 31),
}
LIT_AT_START = "[daemon]\nstart = lit\n[scene lit]\nplay = ends solid\n"


def fit(board, driver, bus=None, **keys):
    """Yields the chip, and a configuration with its first and last output as the light `ends`."""
    if driver in ADDRESSES:
        wires = dict(bus=bus or board.bus(1))
        extra = dict(grid_width=16) if driver == "ht16k33" else {}
        if "enable_gpio" in keys:
            extra["enable_gpio"] = keys["enable_gpio"]
        chip = board.chip(driver, address=ADDRESSES[driver], **wires, **extra)
    elif driver == "max7219":
        chip, wires = Strip(board, driver, grid_width=16).chip, dict(spi="0.0", chain=2)
    else:
        gpio = board.controller(0, latching=True)
        wires = dict(clk_gpio=gpio[4], dio_gpio=gpio[5])
        chip = board.chip(driver, **wires)
        keys.setdefault("clock_frequency", "100kHz")
    light = "[light ends]\ndevice = it\ngamma = linear\noutputs = {} {}\n".format(*CHIPS[driver])
    return chip, section("it", driver, **wires, **keys) + light


def ends(driver, level):
    return {output: round(level, 2) for output in CHIPS[driver][:2]}


def light_dim_and_stop(board, driver, chip, config):
    chip.promise(asked=ends(driver, 1))
    ledd = board.start(config)
    until(chip.shut_down)
    ledd.ledc("set", "ends", "white")
    until(chip.lit, ends(driver, 1))
    ledd.ledc("brightness", "ends", "30%")
    until(chip.lit, ends(driver, CHIPS[driver][2]))
    assert ledd.device("it").get("State") == "active"
    ledd.stop()
    assert chip.shut_down() and chip.lit() == {}


@pytest.mark.parametrize("adapter", ADAPTERS)
@pytest.mark.parametrize("driver", ADDRESSES)
def test_an_i2c_chip_works_on_any_adapter(board, driver, adapter):
    light_dim_and_stop(board, driver, *fit(board, driver, board.bus(1, **ADAPTERS[adapter])))


@pytest.mark.parametrize("driver", ["max7219", "tm1637", "fd650"])
def test_a_chip_works_on_spi_or_on_two_lines(board, driver):
    light_dim_and_stop(board, driver, *fit(board, driver))


@pytest.mark.parametrize("driver", CHIPS)
def test_a_chip_recovers_from_a_brown_out_and_from_being_unplugged(board, driver):
    chip, config = fit(board, driver, refresh="50ms")
    chip.set_present(False)
    ledd = board.start(config + LIT_AT_START)
    if driver != "max7219":
        assert "no answer" in failure(ledd.device("it"))
    chip.set_present(True)
    until(chip.lit, ends(driver, 1))
    chip.brown_out()
    until(chip.lit, ends(driver, 1))
    # Power may have come back in the middle of a setup.
    ledd.stop()
    chip.forgive()


@pytest.mark.parametrize(
    "driver, adapter, first, last",
    [
        ("ht16k33", "plain", (1, 0), (13, 2)),
        ("ht16k33", "smbus", (1, 0), (13, 2)),
        ("ht16k33", "short", (1, 0), (13, 2)),
        ("tm1650", "plain", (1, 1), (7, 4)),
        ("tm1650", "bytes", (1, 1), (7, 4)),
        ("fd650", "plain", (1, 1), (7, 4)),
        ("tm1637", "plain", (1, 1), (2, 8)),
    ],
)
def test_keys_work_while_the_display_is_dark(board, driver, adapter, first, last):
    keys = "{}.{}:first {}.{}:last".format(*first, *last)
    chip, config = fit(board, driver, board.bus(1, **ADAPTERS[adapter]), keys=keys, refresh="50ms")
    ledd = board.start(config)
    with ledd.signals("Key") as next_key:
        for name, position in ("first", first), ("last", last):
            for pressed in True, False:
                chip.press(*position, pressed)
                assert next_key() == (name, pressed)
            chip.brown_out()
    assert chip.lit() == {}
    ledd.stop()
    assert chip.shut_down()
    chip.forgive()


def test_an_ht16k33_whose_keys_cannot_be_read_still_shows_its_picture(board):
    chip, config = fit(board, "ht16k33", board.bus(1, **ADAPTERS["bytes"]), keys="1.0:up")
    ledd = board.start(config + LIT_AT_START)
    assert "six bytes at once" in failure(ledd.device("it"))
    until(chip.lit, ends("ht16k33", 1))


def test_an_adapter_that_cannot_send_one_byte_is_named(board):
    _, config = fit(board, "ht16k33", board.bus(1, functions=SMBUS_BYTE | SMBUS_BLOCK))
    assert "cannot write one byte alone" in failure(board.start(config).device("it"))


@pytest.mark.parametrize("adapter", ["smbus", "short"])
def test_the_bytes_of_a_pca9685_output_stay_in_one_transfer(board, adapter):
    bus = board.bus(1, **ADAPTERS[adapter])
    chip = board.chip("pca9685", bus=bus, address=0x40)
    ledd = board.start(section("it", "pca9685", bus=1))
    ledd.light("it").play("gradient", color="white", color2="#404040")
    until(lambda: len(chip.lit()), 16)
    runs = [t.data for t in bus.transfers() if not t.read and 6 <= t.data[0] < 0x46]
    assert len(runs) > 1
    assert all(run[0] % 4 == 2 and len(run) % 4 == 1 for run in runs)


def test_a_tm1650_leaves_all_its_addresses_to_a_kernel_driver(board):
    bus = board.bus(1)
    chip, config = fit(board, "tm1650", bus)
    bus.hold(0x36)
    ledd = board.start(config + LIT_AT_START)
    assert "a kernel driver has address 0x36" in failure(ledd.device("it"))
    assert bus.transfers() == []
    bus.hold(None)
    until(chip.lit, ends("tm1650", 1))


def test_a_tm1650_and_an_htr3229_clash_under_any_name_of_their_bus(board):
    bus = board.bus(1, name="Panel")
    board.chip("htr3229", bus=bus, address=0x35)
    _, config = fit(board, "tm1650", bus)
    ledd = board.start(config + section("grid", "htr3229", bus="Panel", address="0x35"))
    until(lambda: any("0x35" in ledd.device(name).get("Error") for name in ("it", "grid")))


def test_an_is31fl3731_is_written_only_while_sdb_is_high(board):
    bus, line = board.bus(1), board.controller(0)[7]
    chip, config = fit(board, "is31fl3731", bus, enable_gpio=line)
    stick = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=line)
    ledd = board.start(config + section("stick", "htr3212", bus=1, enable_gpio=line))
    until(lambda: line.falls() > 0 and not line.high())
    ledd.ledc("set", "stick", "white")
    until(lambda: len(stick.lit()), 12)
    assert chip.lit() == {}
    ledd.ledc("set", "ends", "white")
    until(chip.lit, ends("is31fl3731", 1))
    ledd.stop()
    assert not line.high() and chip.extra()[0x0A] == 0


@pytest.mark.parametrize("driver", CHIPS)
def test_identify_lights_the_first_and_the_last_output(board, driver):
    chip, config = fit(board, driver)
    ledd = board.start(config)
    for output in CHIPS[driver][:2]:
        ledd.device("it").call("Identify", "s", output)
        until(lambda: list(chip.lit()), [output])


def test_an_unfitted_led_of_an_is31fl3731_loses_its_on_bit_after_identify(board):
    chip, config = fit(board, "is31fl3731", refresh="off")
    ledd = board.start(config + LIT_AT_START)
    for output in "2.1", "3.1":
        ledd.device("it").call("Identify", "s", output)
        until(lambda: list(chip.lit()), [output])
    until(lambda: list(chip.registers()[2:6]), [0, 0, 1, 0])


def test_sigrok_reads_the_waveform_of_a_max7219(board, folder):
    chain = Strip(board, "max7219", grid_width=8)
    light = "[light ends]\ndevice = it\noutputs = 0.7 7.0-1\n"
    ledd = board.start(section("it", "max7219", spi="0.0") + light + LIT_AT_START)
    until(lambda: len(chain.chip.lit()), 3)
    ledd.stop()

    # Channel 0 is the clock, 1 the data and 2 LOAD, which is low during a transfer.
    samples = bytearray([4, 4])
    for hertz, data in chain.transfers():
        assert hertz == 1000000
        for bit in "".join(f"{byte:08b}" for byte in data):
            samples += bytes([2 * int(bit), 2 * int(bit) + 1])
        samples += bytes([0, 4, 4])
    (folder / "spi").write_bytes(samples)
    command = ["sigrok-cli", "-i", folder / "spi", "-P", "spi:clk=0:mosi=1:cs=2,max7219"]
    command += ["-I", "binary:numchannels=3:samplerate=2000000", "-A", "max7219"]
    decoded = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    digits = [f"Digit {n}: {value:02X}" for n, value in enumerate([0x80, *[0] * 6, 0x03], 1)]
    assert re.findall("max7219-1: (.*)", decoded.stdout)[:13] == [
        "Display test: off",
        "Decode: 0b00000000",
        "Scan limit: 8",
        *digits,
        "Intensity: max",
        "Shutdown: off",
    ], decoded.stderr
    assert decoded.stdout.endswith("Shutdown: on\n")
