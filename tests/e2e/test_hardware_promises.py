"""The three promises of docs/faults.md where two faults meet, and the quirks of real systems."""

import errno
import pathlib

import pytest

from board import GRID, RED_AT_START, et6224r, failure, htr3212, hx5042, section, stick
from fake_logind import Logind
from harness import until

RED = {"1": 1.0}
BOARDS = pathlib.Path(__file__).parents[2] / "conf" / "boards"


def leave_white(chip):
    """An HTR3212 that runs with every output at full."""
    chip.poke(0x0D, *[0xFF] * 12)
    chip.poke(0x32, *[0x01] * 12)
    chip.poke(0x25, 0)
    chip.poke(0x00, 1)


def pair(board, same_bus=False):
    """stick() and the device `other` on one enable line: their chips, the line, the sections."""
    sdb, bus = board.controller(0)[17], board.bus(1)
    second = bus if same_bus else board.bus(2)
    chip = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb)
    other = board.chip("htr3212", bus=second, address=0x3D, enable_gpio=sdb)
    other.bus = second
    keys = dict(bus=second, address="0x3d", enable_gpio=sdb)
    return chip, other, sdb, stick(enable_gpio=sdb) + section("other", "htr3212", **keys)


def wait_idle(ledd, *names):
    until(lambda: {ledd.device(name).get("State") for name in names}, {"idle"})


@pytest.mark.parametrize("currents", [(4, 25), (25, 4)])
def test_a_reload_of_the_gain_keeps_the_power_limit(board, currents):
    _, chain, config = hx5042(board, resistor=360, power_limit="60mA")
    ledd = board.start(config + f"max-current = {currents[0]}mA\n")
    ledd.light("bar").play("solid")
    until(lambda: round(25 * sum(chain.levels().values())), 60)
    before = chain.extra()
    chain.promise(max_total=60.01 / 25)
    ledd.reload(config + f"max-current = {currents[1]}mA\n")
    until(lambda: chain.extra() != before and round(25 * sum(chain.levels().values())) == 60)


def test_a_reload_that_keeps_the_gain_does_not_dip(board):
    _, chain, config = hx5042(board, resistor=360, power_limit="60mA")
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="0")
    until(chain.lit, {"0": 1.0})
    chain.watch()
    ledd.reload(config + "refresh = 1h\n")
    until(lambda: ledd.device("bar").get("State"), "active")
    assert chain.lowest() == {"0": 1.0}


def test_a_low_gain_is_back_with_the_next_frame(board):
    _, chain, config = hx5042(board, resistor=360, max_current="5mA", refresh="off")
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="0")
    until(chain.lit, {"0": 0.19})
    chain.brown_out()
    ledd.light("bar").play("solid", pixels="1")
    until(lambda: list(chain.lit()), ["1"])
    assert chain.lit() == {"1": 0.19}


def test_a_small_resistor_gets_a_warning_and_the_chips_rating(board):
    chip = board.chip("htr3229", bus=board.bus(1), address=0x34)
    chip.promise(max_peak=35 / (342 / 4.7 * 255 / 256))
    ledd = board.start(section("grid", "htr3229", bus=1, resistor="4.7k"))
    ledd.light("grid").play("solid", pixels="0")
    until(chip.lit, {"1.1": 0.48})
    assert "ledd.conf:4: warning: resistor" in ledd.log() and "35mA" in ledd.log()


@pytest.mark.parametrize("scene", ["", RED_AT_START], ids=["dark", "lit"])
def test_a_picture_behind_a_low_line_never_shows(board, scene):
    sdb = board.controller(0)[17]
    chip = htr3212(board, enable_gpio=sdb)
    leave_white(chip)
    chip.promise(max_peak=0.25, asked={"1": 0.25})
    ledd = board.start(stick(enable_gpio=sdb, max_current="25%") + scene)
    until(lambda: sdb.consumer() == "ledd")
    ledd.light("status").play("solid", color="red")
    until(chip.lit, {"1": 0.25})


@pytest.mark.parametrize("same_bus", [False, True], ids=["two-buses", "one-bus"])
def test_junk_in_a_dark_neighbour_never_shows(board, same_bus):
    chip, other, sdb, config = pair(board, same_bus)
    other.promise(asked={})
    ledd = board.start(config)
    wait_idle(ledd, "stick", "other")
    until(lambda: sdb.consumer() and not sdb.high())
    leave_white(other)
    other.bus.block(0.05)
    ledd.light("status").play("solid", color="red")
    until(chip.lit, RED)
    other.bus.release()


@pytest.mark.parametrize("dark_first", [False, True])
@pytest.mark.parametrize("how", ["stop", "sleep"])
def test_a_last_scene_waits_for_the_shared_line(board, bus, how, dark_first):
    chip, other, sdb, config = pair(board, same_bus=True)
    if dark_first:
        config = "".join(config.partition("[device other]")[i] for i in (1, 2, 0))
    logind = Logind(bus)
    scene = f"[daemon]\non-{how} = red\n[scene red]\nplay = status solid color=red\n"
    ledd = board.start(config + scene)
    logind.grant_lock()
    until(lambda: sdb.consumer() and not sdb.high())
    leave_white(other)
    other.promise(asked={})
    ledd.stop() if how == "stop" else logind.sleep()
    assert chip.lit() == RED
    logind.close()


def test_a_diagnosis_waits_for_the_shared_line(board):
    sdb, bus = board.controller(0)[17], board.bus(1)
    board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb)
    board.chip("htr3229", bus=bus, address=0x34, enable_gpio=sdb).break_led(1, 2, "open")
    ledd = board.start(
        stick(enable_gpio=sdb) + GRID.replace("bus = 1", f"bus = 1\n    enable-gpio = {sdb}")
    )
    until(lambda: sdb.consumer() and not sdb.high())
    assert ledd.device("grid").call("Diagnose") == [("1.2", "open", "panel", 0)]
    until(sdb.high, False)


def test_a_start_over_a_lit_display_does_not_flash(board):
    chip, config = et6224r(board)
    ledd = board.start(config)
    ledd.light("front").play("solid", pixels="0")
    until(chip.lit, {"1.1": 1.0})
    ledd.kill()
    chip.promise(asked={"1.2": 0.08})
    scene = "[daemon]\nstart = dim\n[scene dim]\nplay = front solid pixels=1 color=#404040\n"
    ledd.configure(config + scene)
    ledd.start()
    until(chip.lit, {"1.2": 0.07})


def test_dimmed_digits_stay_lit_beside_an_icon(board):
    chip, config = et6224r(board)
    ledd = board.start(
        config + "[light display]\ndevice = front\nsegments = a b c d e f g\noutputs = 1.1-7\n"
        "[light icon]\ndevice = front\noutputs = 5.1\n"
    )
    ledd.ledc("set", "icon", "white")
    ledd.light("display").play("text", text="1")
    until(chip.lit, {"1.2": 1.0, "1.3": 1.0, "5.1": 1.0})
    chip.watch()
    ledd.ledc("brightness", "display", "40%")
    ledd.ledc("off", "icon")
    until(lambda: "5.1" not in chip.lit() and max(chip.lit().values(), default=1) < 0.5)
    assert chip.lowest()["1.2"] > 0


@pytest.mark.parametrize("gone", ["chip", "bus"])
def test_a_chip_that_stops_answering_is_darkened_by_its_line(board, gone):
    sdb, bus = board.controller(0)[17], board.bus(1)
    chip = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb)
    ledd = board.start(stick(enable_gpio=sdb, refresh="50ms") + RED_AT_START)
    until(chip.lit, RED)
    chip.set_deaf() if gone == "chip" else bus.set_present(False)
    failure(ledd.device("stick"))
    assert chip.lit() == RED
    ledd.ledc("off", "status")
    until(chip.lit, {})


@pytest.mark.parametrize("how", ["stop", "sleep", "remove"])
def test_the_last_frame_outlasts_a_short_fault(board, bus, how):
    logind, chip = Logind(bus), htr3212(board)
    ledd = board.start(stick() + RED_AT_START)
    logind.grant_lock()
    until(lambda: chip.lit() and ledd.device("stick").get("State") == "active")
    # Eight attempts are made at once.
    chip.lose(14)
    dict(stop=ledd.stop, sleep=logind.sleep, remove=lambda: ledd.reload(""))[how]()
    until(chip.lit, {})
    logind.close()


def test_a_lit_neighbour_keeps_the_line_up_and_a_removed_one_does_not(board):
    chip, other, sdb, config = pair(board)
    ledd = board.start(config + "refresh = 50ms\n")
    ledd.ledc("set", "all", "white")
    until(lambda: chip.lit() and other.lit())
    falls = sdb.falls()
    other.set_deaf()
    failure(ledd.device("other"))
    ledd.reload(stick(enable_gpio=sdb))
    ledd.light("status").play("solid", color="red")
    until(chip.lit, RED)
    assert sdb.falls() == falls
    ledd.ledc("off", "status")
    until(sdb.high, False)


@pytest.mark.parametrize("driver", ["hx5042", "et6224r"])
def test_a_chip_that_gives_no_answer_still_gets_its_frames(board, driver):
    if driver == "hx5042":
        _, chip, config = hx5042(board, read_back=True, refresh="200ms")
    else:
        chip, config = et6224r(board, keys=dict(keys="1.1:key"))
    name = config.split()[1].rstrip("]")
    ledd = board.start(config)
    outputs = ledd.device(name).get("Outputs")
    ledd.light(name).play("solid", pixels="0")
    until(chip.lit, {outputs[0]: 1.0})
    chip.set_mute()
    failure(ledd.device(name))
    ledd.light(name).play("solid", pixels="1")
    until(chip.lit, {outputs[1]: 1.0})
    ledd.ledc("off", name)
    until(chip.lit, {})
    chip.set_mute(False)
    until(lambda: ledd.device(name).get("Error"), "")


@pytest.mark.parametrize("gone", [0, 1])
@pytest.mark.parametrize("refresh", ["off", "50ms"])
def test_a_gpio_controller_that_goes_leaves_no_led_lit_on_another(board, gone, refresh):
    lines = [board.controller(n, f"bank{n}")[3] for n in (0, 1)]
    ledd = board.start(section("lamps", "gpio", lines="bank0:3 bank1:3", refresh=refresh))
    ledd.ledc("set", "lamps", "white")
    until(lambda: all(line.high() for line in lines))
    lines[gone].controller.set_present(False)
    if refresh != "off":
        failure(ledd.device("lamps"))
    ledd.ledc("off", "lamps")
    until(lines[1 - gone].high, False)


def test_a_gpio_led_is_lit_again_when_its_controller_has_restarted(board):
    line = board.controller(0)[3]
    ledd = board.start(section("lamp", "gpio", lines=line, refresh="200ms"))
    ledd.ledc("set", "lamp", "white")
    until(line.high)
    line.controller.set_present(False)
    line.controller.set_present(True)
    until(line.high)


def test_a_dark_chain_is_refreshed(board):
    _, chain, config = hx5042(board, refresh="300ms")
    ledd = board.start(config)
    until(chain.lit, {})
    until(lambda: ledd.device("bar").get("Statistics")["frames"])
    chain.brown_out()
    until(chain.lit, {})


def test_gclk_that_something_disabled_runs_again(board):
    pwm = board.pwm()
    _, chain, config = hx5042(board, pwm=True, refresh="200ms")
    ledd = board.start(config)
    ledd.light("bar").play("solid", pixels="0")
    until(lambda: chain.lit() and ledd.device("bar").get("State") == "active")
    (pwm.folder / "disabled").write_text("0\n")
    (pwm.folder / "disabled").rename(pwm.folder / "enable")
    until(lambda: pwm["enable"], "1")


@pytest.mark.parametrize("chip", ["htr3212", "htr3229", "et6224r", "hx5042"])
def test_the_shipped_boards_start_where_gpiochip4_is_a_link(board, chip):
    gpio, bus = board.controller(0, "pinctrl-bcm2711"), board.bus(1)
    for offset in range(28):
        gpio[offset].named(f"GPIO{offset}")
    (board.root / "dev/gpiochip4").symlink_to("gpiochip0")
    board.chip("htr3212", bus=bus, address=0x3C)
    board.chip("htr3229", bus=bus, address=0x34)
    board.pwm()
    ledd = board.start((BOARDS / f"raspberry-pi-{chip}.conf").read_text())
    until(lambda: any(gpio[offset].consumer() for offset in range(28)) or "ambig" in ledd.log())
    assert "ambiguous" not in ledd.log()


@pytest.mark.parametrize("line", ["pinctrl:17", "gpiochip4:17"])
def test_a_linked_node_is_the_same_controller(board, line):
    sdb = board.controller(0, "pinctrl")[17]
    (board.root / "dev/gpiochip4").symlink_to("gpiochip0")
    chip = htr3212(board, enable_gpio=sdb)
    board.chip("htr3212", bus=board.bus(2), address=0x3C, enable_gpio=sdb)
    other = section("other", "htr3212", bus=2, enable_gpio=sdb)
    ledd = board.start(stick(enable_gpio=line) + other + RED_AT_START)
    until(chip.lit, RED)
    assert ledd.device("other").get("Error") == ""


def test_a_cp2112_carries_a_whole_matrix(board):
    bus = board.bus(1, max_length=61, too_long=errno.EINVAL)
    chip = board.chip("htr3229", bus=bus, address=0x34)
    board.start(GRID).light("panel").play("solid")
    until(lambda: len(chip.lit()), 135)


def test_the_bus_is_open_only_while_a_chip_is_lit(board):
    bus = board.bus(1, "Bridge")
    board.chip("htr3212", bus=bus, address=0x3C)
    ledd = board.start(stick(bus="Bridge"))
    until(lambda: bus.transfers() and not bus.is_open())

    # Plugged in again, under another number.
    bus.set_present(False)
    (board.root / "sys/class/i2c-dev/i2c-1").unlink()
    bus = board.bus(2, "Bridge")
    chip = board.chip("htr3212", bus=bus, address=0x3C)
    ledd.ledc("set", "status", "red")
    until(chip.lit, RED)
    assert bus.is_open() and "stick:" not in ledd.log()
    ledd.ledc("off", "status")
    until(bus.is_open, False)


@pytest.mark.parametrize("driver, address", [("htr3212", 0x3C), ("htr3229", 0x34)])
def test_a_kernel_driver_that_binds_later_is_left_alone(board, driver, address):
    bus = board.bus(1)
    chip = board.chip(driver, bus=bus, address=address)
    ledd = board.start(section("chip", driver, bus=1, refresh="100ms"))
    ledd.light("chip").play("solid", pixels="0")
    until(chip.lit)
    bus.hold(address)
    assert "kernel driver" in failure(ledd.device("chip"))
    seen = len(bus.transfers())
    ledd.stop()
    assert len(bus.transfers()) == seen
