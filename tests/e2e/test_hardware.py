"""The I2C chips, through the real i2c-dev code and the real libgpiod."""

import math
import subprocess

import pytest

from board import GRID, RED_AT_START, SMBUS_BLOCK, SMBUS_BYTE, failure, htr3212, section, stick
from harness import NAME, PATIENCE, ROOT, until


ADAPTERS = {
    "plain": {},
    "smbus-block": dict(functions=SMBUS_BYTE | SMBUS_BLOCK),
    "smbus-block-only": dict(functions=SMBUS_BLOCK),
    "smbus-byte": dict(functions=SMBUS_BYTE),
    "capped": dict(max_length=8),
    "one-message": dict(max_messages=1),
    "cp2615": dict(max_length=54, max_messages=1),
    "one-short-message": dict(max_length=4, max_messages=1),
}


def test_first_light(board):
    sdb = board.controller(0)[17]
    chip = htr3212(board, enable_gpio=sdb)
    ledd = board.start(stick(bus="/dev/i2c-1", address="0x3c", enable_gpio="gpiochip0:17"))
    ledd.ledc("set", "status", "red")
    until(chip.lit, {"1": 1.0})
    assert (chip.registers()[0x0D], chip.registers()[0x4B]) == (0xFF, 0x01)
    assert sdb.high() and sdb.consumer() == "ledd"

    ledd.stop()
    assert chip.lit() == {} and chip.registers()[0x00] == 0x00
    assert not sdb.high() and not sdb.consumer()


@pytest.mark.parametrize(
    "command",
    [
        ["busctl", "--user", "call", NAME, f"{ROOT}/light/status", f"{NAME}.Light"]
        + ["Play", "sa{sv}", "solid", "1", "color", "s", "blue"],
        ["gdbus", "call", "--session", "-d", NAME, "-o", f"{ROOT}/light/status"]
        + ["-m", f"{NAME}.Light.Play", "solid", "{'color': <'blue'>}"],
    ],
    ids=["busctl", "gdbus"],
)
def test_plain_dbus_tools_reach_the_chip(board, command):
    chip = htr3212(board)
    ledd = board.start(stick())
    subprocess.run(command, env=ledd.bus.env, check=True, capture_output=True, timeout=PATIENCE)
    until(chip.lit, {"3": 1.0})


def test_breathing_rises_and_falls_with_its_period(board):
    bus = board.bus(1)
    board.chip("htr3212", bus=bus, address=0x3C)
    ledd = board.start(stick(deep_dimming="no"))
    until(lambda: ledd.device("stick").get("State"), "idle")
    skip = len(bus.transfers())
    ledd.ledc("play", "status", "breathe", "period=2s", "color=red")

    def samples():
        return [(t.seconds, t.data[1]) for t in bus.transfers()[skip:] if t.data[0] == 0x0D]

    def beat(period):
        """How much of the light swings with this period."""
        pairs = zip(seen, seen[1:])
        turn = 2j * math.pi / period
        mean = sum(v * (b - a) for (a, v), (b, _) in zip(seen, seen[1:])) / 4
        return abs(sum((v - mean) * (b - a) * math.e ** (turn * a) for (a, v), (b, _) in pairs))

    until(lambda: samples() and samples()[-1][0] - samples()[0][0] >= 4)
    seen = samples()
    values = [value for _, value in seen]
    assert min(values) <= 5 and max(values) >= 250
    assert beat(2) > max(beat(1.6), beat(2.6))
    # A jump is a step that the time since the frame before last does not account for.
    for (start, _), (_, before), (end, after) in zip(seen, seen[1:], seen[2:]):
        assert abs(after - before) <= 16 + 1000 * (end - start)


def test_one_pixel_lights_its_three_crossings(board):
    bus = board.bus(1)
    chip = board.chip("htr3229", bus=bus, address=0x34)
    ledd = board.start(GRID)
    ledd.ledc("set", "panel", "white", "pixels=12")
    until(chip.lit, {"3.7": 1.0, "3.8": 1.0, "3.9": 1.0})
    assert [reg for reg in range(0x90) if chip.registers()[reg]] == [0x27, 0x28, 0x29]


@pytest.mark.parametrize("quirks", ADAPTERS.values(), ids=ADAPTERS)
def test_every_adapter_writes_and_reads(board, quirks):
    chip = board.chip("htr3229", bus=board.bus(1, **quirks), address=0x34)
    chip.break_led(1, 2, "open")
    chip.break_led(9, 15, "short")
    ledd = board.start(GRID)
    grid = ledd.device("grid")
    ledd.light("panel").play("solid", color="magenta")
    picture = {f"{sw}.{cs}": 1.0 for sw in range(1, 10) for cs in range(1, 16) if cs % 3 != 2}
    until(chip.lit, picture)

    assert grid.call("Diagnose") == [("1.2", "open", "panel", 0), ("9.15", "short", "panel", 44)]
    until(chip.lit, picture)
    assert grid.get("Statistics")["errors"] == 0


def test_an_adapter_that_cannot_read_still_shows_pictures(board):
    chip = board.chip("htr3229", bus=board.bus(1, functions=0x00100000), address=0x34)
    ledd = board.start(GRID.replace("bus = 1", "bus = 1\n    refresh = 1s"))
    ledd.light("panel").play("solid", color="red", pixels="0")
    until(chip.lit, {"1.1": 1.0})
    assert "cannot read" in ledd.ledc("diagnose", "grid", status=1).stderr
    chip.brown_out()
    until(chip.lit, {"1.1": 1.0})


def test_max_current_caps_the_peak(board):
    chip = htr3212(board)
    ledd = board.start(stick(max_current="50%"))
    ledd.light("status").play("solid", color="red")
    until(chip.lit, {"1": 0.5})
    assert chip.peaks() == {"1": 0.5} and chip.registers()[0x32] == 0x03


@pytest.mark.parametrize(
    "driver, address, last",
    [
        ("htr3218", 0x3D, "18"),
        ("htr3236", 0x3E, "36"),
        ("is31fl3235", 0x3F, "28"),
        ("is31fl3236", 0x3C, "36"),
        ("is31fl3236a", 0x3C, "36"),
        ("is31fl3729", 0x37, "9.15"),
    ],
)
def test_twins(board, driver, address, last):
    chip = board.chip(driver, bus=board.bus(1), address=address)
    ledd = board.start(
        f"[device twin]\ndriver = {driver}\nbus = 1\naddress = {address:#x}\n"
        f"[light last]\ndevice = twin\noutputs = {last}"
    )
    ledd.light("last").play("solid")
    until(chip.lit, {last: 1.0})


@pytest.mark.parametrize(
    "bus_name, line",
    [
        ("12", "/dev/gpiochip3:56"),
        ("i2c-12", "tlmm:56"),
        ("Geni-I2C right", "RIGHT_SDB"),
        ("988000.i2c", "INT34C5:00:2"),
        ("/dev/i2c-stick", "sdb:1"),
    ],
)
def test_buses_and_lines_by_any_name(board, bus_name, line):
    board.bus(2, "Geni-I2C left", "980000.i2c")
    tlmm, other = board.controller(3, "tlmm"), board.controller(10, "INT34C5:00")
    names = {"INT34C5:00:2": other[2], "sdb:1": other[9].named("sdb:1")}
    sdb = names.get(line, tlmm[56].named("RIGHT_SDB"))
    adapter = board.bus(12, "Geni-I2C right", "988000.i2c")
    (board.root / "dev/i2c-stick").symlink_to("i2c-12")
    chip = board.chip("htr3212", bus=adapter, address=0x3C, enable_gpio=sdb)
    board.start(stick(bus=bus_name, enable_gpio=line)).light("status").play("solid", color="red")
    until(chip.lit, {"1": 1.0})


@pytest.mark.parametrize(
    "keys, parts",
    [
        (dict(bus="Twin"), ["ambiguous", "/dev/i2c-1 ('Twin' on a.i2c)", "/dev/i2c-2"]),
        (dict(bus="Tween"), ["no I2C bus is called 'Tween'", "/dev/i2c-2 ('Twin' on b.i2c)"]),
        (dict(bus=7), ["/dev/i2c-7", "No such file", "modprobe i2c-dev"]),
        (dict(bus="/dev/null"), ["/dev/null is not an I2C bus"]),
        (dict(enable_gpio="SDB"), ["ambiguous", "gpiochip0:1, gpiochip0:2, gpiochip1:3"]),
        (dict(enable_gpio="bank:4"), ["ambiguous", "gpiochip0:4, gpiochip1:4"]),
        (dict(enable_gpio="bnak:4"), ["unknown GPIO controller 'bnak'", "'bank'"]),
        (dict(enable_gpio="SBD"), ["no GPIO line is called 'SBD'", "gpioinfo"]),
        (dict(enable_gpio="gpiochip0:8"), ["has no line 8", "0 to 7"]),
        (dict(enable_gpio="gpiochip2:0"), ["/dev/gpiochip2", "gpiodetect"]),
    ],
)
def test_wrong_names_are_explained(board, keys, parts):
    buses = board.bus(1, "Twin", "a.i2c"), board.bus(2, "Twin", "b.i2c")
    first, second = board.controller(0, "bank", 8), board.controller(1, "bank", 8)
    for line in first[1], first[2], second[3]:
        line.named("SDB")
    error = failure(board.start(stick(**keys)).device("stick"))
    assert [part for part in parts if part not in error] == [], error
    assert not buses[0].transfers() and not buses[1].transfers()


def test_two_names_for_one_address_are_found_out(board):
    board.chip("htr3212", bus=board.bus(1, "Main"), address=0x3C)
    ledd = board.start(stick() + "[device double]\ndriver = htr3212\nbus = Main\n")
    errors = until(lambda: "".join(ledd.device(name).get("Error") for name in ("stick", "double")))
    assert errors.count("0x3c on /dev/i2c-1 is already used by another device") == 1


def test_a_shared_enable_line_is_up_while_either_is_lit(board):
    sdb = board.controller(0)[17].named("SDB")
    left = htr3212(board, enable_gpio=sdb)
    right = board.chip("htr3212", bus=board.bus(2), address=0x3C, enable_gpio=sdb)
    ledd = board.start(
        stick(enable_gpio="gpiochip0:17")
        + "[device right]\ndriver = htr3212\nbus = 2\nenable-gpio = SDB\n"
    )
    until(lambda: [ledd.device(name).get("State") for name in ("stick", "right")], ["idle"] * 2)
    ledd.ledc("set", "all", "red")
    until(lambda: left.lit() and right.lit())

    falls = sdb.falls()
    ledd.ledc("off", "right")
    until(right.shut_down)
    until(lambda: ledd.device("right").get("State"), "idle")
    assert sdb.falls() == falls and left.lit() == {"1": 1.0}
    ledd.ledc("off", "status")
    until(sdb.high, False)


def test_a_dark_chip_does_not_drop_the_line_of_one_that_was_left_lit(board):
    sdb = board.controller(0)[17]
    bus = board.bus(1)
    board.chip("htr3212", bus=bus, address=0x3D, enable_gpio=sdb)
    lit = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb)
    dark = section("dark", "htr3212", bus=1, address="0x3d", enable_gpio=sdb)
    ledd = board.start(dark + stick(enable_gpio=sdb) + RED_AT_START)
    until(lit.lit, {"1": 1.0})
    falls = sdb.falls()

    ledd.kill()
    ledd.start()
    until(lambda: ledd.device("stick").get("State"), "active")
    assert sdb.falls() == falls and lit.lit() == {"1": 1.0}


def test_a_changed_device_keeps_its_enable_line_over_a_reload(board):
    sdb = board.controller(0, dropping=True)[17]
    chip = htr3212(board, enable_gpio=sdb)
    ledd = board.start(stick(enable_gpio=sdb) + RED_AT_START)
    until(chip.lit, {"1": 1.0})
    falls = sdb.falls()

    ledd.configure(stick(enable_gpio=sdb, max_current="50%") + RED_AT_START)
    ledd.ledc("reload")
    until(chip.lit, {"1": 0.5})
    assert sdb.falls() == falls
    ledd.stop()
    assert not sdb.consumer()
