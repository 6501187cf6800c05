"""Whatever the hardware does, the LEDs come back to what the layers say."""

import errno
import socket
import time

import pytest

from board import failure, htr3212, section, stick
from harness import PATIENCE, until

RED = {"1": 1.0}
RIGHT = "[device right]\ndriver = htr3212\nbus = 2\nenable-gpio = gpiochip0:17\n"


def lines_about(ledd, device):
    return [line for line in ledd.log().splitlines() if f"{device}:" in line]


def recovered(device):
    until(lambda: (device.get("State"), device.get("Error")), ("active", ""))


@pytest.mark.parametrize("at_start", [True, False], ids=["at-start", "later"])
@pytest.mark.parametrize("missing, cause", [("chip", "no answer"), ("bus", "modprobe i2c-dev")])
def test_what_is_missing_fails_the_device_until_it_returns(board, missing, cause, at_start):
    bus = board.bus(1)
    chip = board.chip("htr3212", bus=bus, address=0x3C)
    part = chip if missing == "chip" else bus
    part.set_present(not at_start)
    ledd = board.start(stick())
    device, light = ledd.device("stick"), ledd.light("status")
    if not at_start:
        light.play("solid", color="blue")
        until(chip.lit, {"3": 1.0})
        part.set_present(False)
    light.play("solid", color="green")
    until(lambda: cause in failure(device))
    assert "fail" in light.play("solid", color="red")["hidden"]

    part.set_present(True)
    until(chip.lit, RED)
    recovered(device)
    assert len(lines_about(ledd, "stick")) == 2, ledd.log()


def test_a_lost_acknowledge_is_retried_at_once(board):
    bus = board.bus(1)
    chip = board.chip("htr3212", bus=bus, address=0x3C)
    ledd = board.start(stick(deep_dimming="no", refresh="off"))
    ledd.light("status").play("solid", color="red")
    until(chip.lit, RED)
    recovered(ledd.device("stick"))
    chip.lose()
    ledd.light("status").play("solid", color="cyan")
    until(chip.lit, {"2": 1.0, "3": 1.0})

    transfers = bus.transfers()
    (lost,) = [i for i, transfer in enumerate(transfers) if transfer.error]
    assert transfers[lost].error == errno.EREMOTEIO
    assert transfers[lost + 1].data == transfers[lost].data
    until(lambda: ledd.device("stick").get("Statistics")["errors"], 1)
    assert not lines_about(ledd, "stick")


@pytest.mark.parametrize("driver, address", [("htr3212", 0x3C), ("htr3229", 0x34)])
def test_a_bus_that_loses_one_transfer_in_ten_ends_right(board, driver, address):
    bus = board.bus(1)
    chip = board.chip(driver, bus=bus, address=address)
    bus.lose_every(10)
    ledd = board.start(f"[device lossy]\ndriver = {driver}\nbus = 1\n")
    device, light = ledd.device("lossy"), ledd.light("lossy")
    light.play("scan", period="300ms")
    until(lambda: device.get("Statistics")["errors"] >= 5)
    light.play("solid", pixels="0-4")
    until(chip.lit, {output: 1.0 for output in device.get("Outputs")[:5]})
    assert not lines_about(ledd, "lossy")


def test_a_stuck_bus_holds_up_nothing_else(board, folder):
    sdb = board.controller(0)[17]
    stuck = board.bus(1)
    left = board.chip("htr3212", bus=stuck, address=0x3C, enable_gpio=sdb)
    right = board.chip("htr3212", bus=board.bus(2), address=0x3C, enable_gpio=sdb)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / "notify"))
        systemd.settimeout(PATIENCE)
        env = dict(NOTIFY_SOCKET=str(folder / "notify"), WATCHDOG_USEC="400000")
        ledd = board.start(stick(enable_gpio="gpiochip0:17") + RIGHT, env=env)
        until(lambda: ledd.device("stick").get("State"), "idle")

        # The bus stays blocked throughout, so anything that waited for it would hang.
        stuck.block()
        ledd.light("status").play("solid", color="blue")
        until(stuck.blocked)
        ledd.light("right").play("solid", pixels="0")
        until(right.lit, RED)
        ledd.configure(ledd.config.read_text() + "[light new]\ndevice = right\noutputs = 12\n")
        ledd.ledc("reload")
        ledd.light("new").play("solid")
        until(right.lit, {"12": 1.0})
        # More than the socket can have queued up before.
        for _ in range(12):
            until(lambda: b"WATCHDOG=1" in systemd.recv(4096))

    ledd.light("status").play("solid", color="red")
    stuck.release()
    until(left.lit, RED)


def test_stuck_buses_hold_up_no_bus_that_shares_their_thread(board):
    """The first 16 buses have a thread each, so the last three share one."""
    config = "".join(section(f"led{n}", "gpio", lines=f"gpiochip0:{n}") for n in range(16))
    board.controller(0)
    buses = [board.bus(n) for n in range(3)]
    chips = [board.chip("htr3212", bus=bus, address=0x3C) for bus in buses]
    neighbour = board.chip("htr3212", bus=buses[0], address=0x3D)
    config += "".join(section(f"d{n}", "htr3212", bus=n) for n in range(3))
    ledd = board.start(config + section("neighbour", "htr3212", bus=0, address="0x3d"))
    until(lambda: ledd.device("neighbour").get("Statistics")["frames"])

    for n in range(2):
        buses[n].block()
        ledd.light(f"d{n}").play("solid", pixels="0")
        until(buses[n].blocked)
    ledd.light("neighbour").play("solid", pixels="0")
    ledd.light("d2").play("solid", pixels="0")
    until(chips[2].lit, RED)
    assert buses[0].blocked() == 1

    for bus in buses:
        bus.release()
    until(lambda: [chip.lit() for chip in (*chips, neighbour)], [RED] * 4)


def test_stopping_does_not_wait_for_a_stuck_bus(board):
    stuck, sdb = board.bus(1), board.controller(0)[17]
    left = board.chip("htr3212", bus=stuck, address=0x3C, enable_gpio=sdb)
    right = board.chip("htr3212", bus=board.bus(2), address=0x3C, enable_gpio=sdb)
    ledd = board.start(stick(enable_gpio=sdb) + RIGHT)
    ledd.ledc("set", "all", "red")
    until(lambda: left.lit() and right.lit())
    stuck.block()
    ledd.ledc("set", "status", "blue")
    until(stuck.blocked)
    start = time.monotonic()
    ledd.stop()
    # The promise is 3 s; the rest is for a loaded machine to end the process.
    assert time.monotonic() - start < 5
    assert right.registers()[0x00] == 0 and left.lit() == {}


def test_a_timeout_is_named_and_not_retried_at_once(board):
    bus = board.bus(1)
    chip = board.chip("htr3212", bus=bus, address=0x3C)
    ledd = board.start(stick())
    ledd.light("status").play("solid", color="blue")
    until(lambda: chip.lit() and ledd.device("stick").get("State") == "active")
    bus.block(0, time_out=True)
    ledd.light("status").play("solid", color="red")
    assert "stuck" in failure(ledd.device("stick"))

    def attempts():
        return [t.seconds for t in bus.transfers() if t.error == errno.ETIMEDOUT]

    # Each takes a second on a real bus. Retries come after 50, 100, 200 and 400 ms.
    until(lambda: len(attempts()) >= 5)
    assert attempts()[4] - attempts()[0] >= 0.7
    bus.release()
    until(chip.lit, RED)


@pytest.mark.parametrize(
    "driver, address, keys, settings",
    [
        ("htr3212", 0x3C, "", {0x4B: 0x01, 0x32: 0x03}),
        ("htr3229", 0x34, "pwm-frequency = 55kHz", {0xB2: 0x00, 0xB0: 0x33, 0xA0: 0x01}),
    ],
    ids=["htr3212", "htr3229"],
)
@pytest.mark.parametrize("refresh", ["1s", "off"], ids=["still", "flowing"])
def test_a_chip_that_forgets_is_put_right(board, driver, address, keys, settings, refresh):
    chip = board.chip(driver, bus=board.bus(1), address=address)
    ledd = board.start(
        f"[device chip]\ndriver = {driver}\nbus = 1\nmax-current = 50%\n"
        f"refresh = {refresh}\n{keys}"
    )
    first = ledd.device("chip").get("Outputs")[0]
    ledd.light("chip").play("solid", pixels="0")
    if refresh == "off":
        ledd.light("chip").play("blink", pixels="1", period="100ms", name="flow")
    until(lambda: chip.lit().get(first), 0.5)
    chip.brown_out()
    until(lambda: chip.lit().get(first), 0.5)
    assert {reg: chip.registers()[reg] for reg in settings} == settings
    assert max(chip.peaks().values()) <= 0.5


@pytest.mark.parametrize("driver, address", [("htr3212", 0x3C), ("htr3229", 0x34)])
def test_refreshing_a_healthy_chip_cannot_be_seen(board, driver, address):
    bus = board.bus(1)
    chip = board.chip(driver, bus=bus, address=address)
    ledd = board.start(f"[device chip]\ndriver = {driver}\nbus = 1\nrefresh = 1s")
    ledd.light("chip").play("solid")
    until(chip.lit, {output: 1.0 for output in ledd.device("chip").get("Outputs")})
    chip.watch()
    since = bus.transfers()[-1].seconds
    until(lambda: bus.transfers()[-1].seconds > since + 1.5)
    assert chip.lowest() == chip.lit()


def test_an_address_that_a_kernel_driver_has_is_not_forced(board):
    bus, sdb = board.bus(1), board.controller(0)[17]
    chip = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb)
    bus.hold(0x3C)
    ledd = board.start(stick(enable_gpio="gpiochip0:17"))
    ledd.light("status").play("solid", color="red")
    error = failure(ledd.device("stick"))
    assert "a kernel driver has address 0x3c" in error and "unbind" in error and "sysfs" in error
    assert not bus.transfers() and not sdb.high()
    bus.hold(None)
    until(chip.lit, RED)


def test_a_line_that_a_kernel_driver_has_is_not_forced(board):
    sdb = board.controller(0)[17]
    chip = htr3212(board, enable_gpio=sdb)
    sdb.hold("sdb")
    ledd = board.start(stick(enable_gpio="gpiochip0:17"))
    ledd.light("status").play("solid", color="red")
    error = failure(ledd.device("stick"))
    assert "kernel driver" in error and "gpiochip0:17 (as 'sdb')" in error and "unbind" in error
    sdb.hold(None)
    until(chip.lit, RED)


@pytest.mark.parametrize("node", ["bus", "gpiochip0:17", "SDB"])
def test_a_denied_node_says_what_to_do(board, node):
    bus, gpio = board.bus(1), board.controller(0)
    chip = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=gpio[17].named("SDB"))
    denied = bus if node == "bus" else gpio
    denied.deny()
    ledd = board.start(stick(enable_gpio="SDB" if node == "bus" else node))
    ledd.light("status").play("solid", color="red")
    error = failure(ledd.device("stick"))
    assert f"{denied}: Permission denied" in error and "udev rules" in error
    denied.deny(False)
    until(chip.lit, RED)
