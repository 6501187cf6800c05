"""What the chips are left with when ledd stops or dies."""

import pytest
from harness import STICK, until

CONFIG = STICK.replace("bus = 1", "bus = 1\nenable-gpio = gpiochip0:17")


@pytest.fixture
def stick(board):
    sdb = board.controller(0)[17]
    return board.chip("htr3212", bus=board.bus(1), address=0x3C, enable_gpio=sdb)


@pytest.mark.parametrize("mode, left", [("off", {}), ("keep", {"1": 1}), ("bye", {"2": 1})])
def test_on_stop(board, stick, mode, left):
    scene = "[scene bye]\nplay = status breathe color=green\n"
    ledd = board.start(f"{CONFIG}{scene}[daemon]\non-stop = {mode}\n")
    ledd.light("status").play("solid", color="red")
    until(stick.lit, {"1": 1})
    ledd.stop()
    assert (stick.lit(), stick.shut_down()) == (left, not left)


def test_keep_shows_a_command_that_was_waiting_for_its_frame(board, stick):
    ledd = board.start(f"{CONFIG}[daemon]\non-stop = keep\nframe-rate = 1\n")
    for color in "red", "blue":
        ledd.light("status").play("solid", color=color)
    ledd.stop()
    assert stick.lit() == {"3": 1}


def test_a_restart_and_a_reload_show_no_dark_frame(board, stick, folder):
    ledd = board.start(CONFIG, "--runtime-dir", folder)
    ledd.light("status").play("solid", color="red", transition="1ms")
    until(stick.lit, {"1": 1})
    saved = folder / "runtime.state"
    until(lambda: saved.exists() and "layer status" in saved.read_text())
    stick.watch()

    ledd.kill()
    ledd.start()
    until(lambda: ledd.device("stick").get("State"), "active")
    ledd.reload(CONFIG.replace("bus = 1", "bus = 1\npwm-frequency = 3kHz"))
    until(lambda: stick.registers()[0x4B], 0)
    assert stick.lowest() == {"1": 1}


def test_a_removed_device_is_shut_down(board, stick):
    ledd = board.start(CONFIG)
    ledd.light("status").play("solid")
    until(stick.lit)
    ledd.reload("")
    until(stick.shut_down)
