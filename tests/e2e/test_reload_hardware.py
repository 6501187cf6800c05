"""A reload that passes hardware from one device to another."""

import os

import pytest
from board import htr3212, section, stick
from fake_logind import Logind
from harness import until

RED = "[daemon]\nstart = red\n[scene red]\nplay = status solid color=red\n"


def hold_up(ledd, bus):
    """Leave the device in a transfer that lasts until bus.release()."""
    bus.block()
    ledd.light("status").play("solid", color="blue")
    until(bus.blocked)


@pytest.mark.parametrize("spelling", ["Main", "soc"])
def test_a_respelled_bus_is_the_same_bus(board, spelling):
    chip = board.chip("htr3212", bus=board.bus(1, "Main"), address=0x3C)
    ledd = board.start(stick() + RED)
    until(chip.lit, {"1": 1.0})
    chip.watch()
    ledd.reload(stick(bus=spelling) + RED)
    until(lambda: ledd.device("stick").get("State"), "active")
    assert chip.lowest() == {"1": 1.0}
    assert "already used" not in ledd.log()


@pytest.mark.parametrize("then", ["stop", "remove"])
def test_devices_retire_in_order_behind_a_slow_transfer(board, then):
    bus = board.bus(1)
    chip = board.chip("htr3212", bus=bus, address=0x3C)
    other = section("other", "htr3212", bus=1, address="0x3d")
    board.chip("htr3212", bus=bus, address=0x3D)
    ledd = board.start(stick() + other + RED)
    until(chip.lit, {"1": 1.0})
    hold_up(ledd, bus)
    ledd.reload(stick(max_current="50%") + other + RED)
    if then == "stop":
        ledd.process.terminate()
        until(lambda: not signal_pending(ledd.process.pid))
    else:
        ledd.reload(other)
    bus.release()
    until(chip.shut_down)
    ledd.stop()
    assert chip.lit() == {} and "already used" not in ledd.log()


def signal_pending(pid):
    with open(f"/proc/{pid}/status") as status:
        return any(line.startswith("ShdPnd") and int(line.split()[1], 16) for line in status)


@pytest.mark.parametrize("slow", [0, 1])
def test_a_line_is_taken_over_once_every_chip_has_let_go(board, slow):
    sdb = board.controller(0)[17]
    buses = board.bus(1), board.bus(2)
    chips = [board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=sdb) for bus in buses]
    ledd = board.start("".join(section(f"c{n}", "htr3212", bus=n, enable_gpio=sdb) for n in (1, 2)))
    ledd.ledc("set", "all", "white")
    until(lambda: all(chip.lit() for chip in chips))

    buses[slow].block()
    ledd.reload(section("lamp", "gpio", lines=sdb))
    until(lambda: buses[slow].blocked() and chips[1 - slow].shut_down())
    ledd.light("lamp").play("solid")
    buses[slow].release()
    until(ledd.device("lamp").lit, {"1": 1.0})
    assert "used twice" not in ledd.log()


def test_a_shared_line_stays_up_when_one_chip_changes_and_one_goes(board):
    sdb = board.controller(0, dropping=True)[17]
    chip = htr3212(board, enable_gpio=sdb)
    board.chip("htr3212", bus=board.bus(2), address=0x3C, enable_gpio=sdb)
    other = section("other", "htr3212", bus=2, enable_gpio=sdb)
    # Retiring these gives the workers time to act in the middle of the reload.
    many = "".join(section(f"gone{n}", "htr3212", bus=100 + n) for n in range(60))
    ledd = board.start(stick(enable_gpio=sdb) + RED)
    until(chip.lit, {"1": 1.0})
    falls = sdb.falls()
    for percent in [50, 100] * 3:
        ledd.reload(stick(enable_gpio=sdb, pwm_frequency="3kHz") + other + many + RED)
        until(lambda: chip.registers()[0x4B], 0)
        ledd.reload(stick(enable_gpio=sdb, max_current=f"{percent}%") + RED)
        until(lambda: (chip.registers()[0x4B], chip.lit()), (1, {"1": percent / 100}))
    assert sdb.falls() == falls


@pytest.mark.parametrize("name", ["first", "renamed"])
def test_a_key_held_across_a_reload_is_released_once_for_each_press(board, name):
    gpio = board.controller(0)
    wires = dict(stb_gpio=gpio[2], clk_gpio=gpio[4], dio_gpio=gpio[5])
    chip = board.chip("et6224r", **wires)
    ledd = board.start(section("front", "et6224r", keys="1.1:first 2.1:other", **wires))
    with ledd.signals("Key") as next_key:
        chip.press(1, 1)
        assert next_key() == ("first", True)
        ledd.reload(section("front", "et6224r", keys=f"1.1:{name} 2.1:other", grids=5, **wires))
        if name != "first":
            assert [next_key(), next_key()] == [("first", False), (name, True)]
        chip.press(2, 1)
        assert next_key() == ("other", True)
        chip.press(1, 1, False)
        assert next_key() == (name, False)


def test_sleep_waits_for_a_device_that_is_retiring(board, bus):
    logind = Logind(bus)
    wire = board.bus(1)
    chip = board.chip("htr3212", bus=wire, address=0x3C)
    ledd = board.start(stick() + RED)
    logind.grant_lock()
    until(chip.lit)
    wire.block(0.2)
    ledd.reload("")
    logind.sleep()
    assert chip.lit() == {}
    logind.close()


def test_a_slow_disk_at_the_exit_is_not_blamed_on_a_bus(board, folder):
    chip = htr3212(board)
    ledd = board.start(stick() + RED, "--state-dir", folder, env={"FAKE_STUCK_DISK": "1"})
    until(chip.lit)
    ledd.light("status").play("solid", persist="yes")
    ledd.stop()
    assert "disk is too slow" in ledd.log() and "bus is too slow" not in ledd.log()
    assert chip.lit() == {} and not os.path.exists(folder / "lasting.state")
