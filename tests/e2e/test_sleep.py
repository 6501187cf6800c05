"""System sleep, with a stand-in for logind on the private bus."""

import pytest
from fake_logind import LOGIND, Logind
from harness import NAME, PATIENCE, STICK, until
from jeepney import HeaderFields, new_error, new_signal

CHARGING = "[scene charging]\nplay = status breathe color=green\n"


@pytest.fixture
def logind(bus):
    stand_in = Logind(bus)
    yield stand_in
    stand_in.close()


@pytest.mark.parametrize("mode, asleep", [("off", {}), ("keep", {"1": 1}), ("charging", {"2": 1})])
def test_the_lights_are_ready_before_the_lock_goes(start, logind, mode, asleep):
    ledd = start(f"{STICK}{CHARGING}[daemon]\non-sleep = {mode}\n")
    stick = ledd.device("stick")
    logind.grant_lock()

    for _ in range(2):
        ledd.light("status").play("solid", color="red")
        until(stick.lit, {"1": 1})
        logind.sleep()
        assert (stick.lit(), stick.get("State")) == (asleep, "suspended")

        ledd.light("status").play("solid", color="blue")
        assert stick.lit() == asleep
        logind.wake()
        until(stick.lit, {"3": 1})
        until(lambda: stick.get("State"), "active")
    assert ledd.log() == ""


def test_a_logind_that_starts_later_is_asked_then(start, bus):
    ledd = start(STICK)
    ledd.light("status").play("solid")
    logind = Logind(bus)
    logind.grant_lock()
    logind.sleep()
    assert ledd.device("stick").lit() == {}
    logind.close()
    until(lambda: ledd.device("stick").get("State"), "active")


def test_keep_shows_a_command_that_was_waiting_for_its_frame(start, logind):
    ledd = start(f"{STICK}[daemon]\non-sleep = keep\nframe-rate = 1\n")
    logind.grant_lock()
    for color in "red", "blue":
        ledd.light("status").play("solid", color=color)
    logind.sleep()
    assert ledd.device("stick").lit() == {"3": 1}


def test_a_timeout_ends_its_layer_while_the_devices_sleep(start, logind):
    ledd = start(STICK)
    logind.grant_lock()
    logind.sleep()
    with ledd.signals("LayerEnded") as ended:
        ledd.light("status").play("solid", timeout="50ms")
        assert ended()[2] == "finished"


def test_a_refused_lock_is_explained_and_sleep_still_darkens(start, logind):
    ledd = start(STICK)
    ledd.light("status").play("solid", color="red")
    until(ledd.device("stick").lit, {"1": 1})
    call = logind.connection.recv_until_filtered(logind.calls, timeout=PATIENCE)
    logind.connection.send(new_error(call, "org.freedesktop.DBus.Error.AccessDenied"))
    logind.connection.send(new_signal(LOGIND, "PrepareForSleep", "b", (True,)))
    until(ledd.device("stick").lit, {})
    assert "polkit" in ledd.log()


def test_a_device_added_during_sleep_stays_dark(start, logind):
    ledd = start(STICK)
    logind.grant_lock()
    ledd.light("status").play("solid", color="red")
    logind.sleep()
    ledd.reload(STICK.replace("bus = 1", "bus = 2"))
    until(lambda: ledd.device("stick").get("State"), "suspended")
    assert ledd.device("stick").lit() == {}
    logind.wake()
    until(ledd.device("stick").lit, {"1": 1})


def test_only_logind_can_announce_sleep(start):
    ledd = start(STICK)
    signal = new_signal(LOGIND, "PrepareForSleep", "b", (True,))
    signal.header.fields[HeaderFields.destination] = NAME
    ledd.connection.send(signal)
    ledd.light("status").play("solid", color="red")
    until(ledd.device("stick").lit, {"1": 1})


def test_a_stuck_bus_does_not_keep_the_system_awake(board, logind):
    stuck = board.bus(1)
    board.chip("htr3212", bus=stuck, address=0x3C)
    ledd = board.start(STICK)
    logind.grant_lock()
    until(lambda: ledd.device("stick").get("State"), "idle")
    stuck.block()
    ledd.light("status").play("solid")
    until(stuck.blocked)
    logind.sleep()
    assert stuck.blocked()
    stuck.release()
