"""An LED whose files in sysfs cannot be read, because its bus is stuck. A FIFO stands for that."""

import contextlib
import errno
import os

import pytest
from harness import NAME, PATIENCE, Client, until
from jeepney import MessageType
from machines import Pad

DISCOVER = "[daemon]\ndiscover = yes\n"


class StuckFile:
    def __init__(self, path):
        self.path, self.text, self.fd = path, path.read_text(), None
        os.mkfifo(path.with_name("fifo"))
        path.with_name("fifo").replace(path)

    def has_reader(self):
        """Once this is true, the reader stays blocked until release()."""
        try:
            self.fd = self.fd or os.open(self.path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            assert error.errno == errno.ENXIO
        return self.fd

    def release(self):
        self.path.with_name("file").write_text(self.text)
        self.path.with_name("file").replace(self.path)
        with contextlib.suppress(BrokenPipeError):
            os.write(self.fd, self.text.encode())
        os.close(self.fd)


@pytest.fixture
def scene(board):
    """ledd, an LED that works, and the trigger file of another LED, which is stuck."""
    board.led("ACT", 1, trigger="mmc0")
    board.led("PWR", 1, trigger="timer")
    working = board.led("green:status", 1)
    ledd = board.start(DISCOVER)
    return ledd, working, StuckFile(board.root / "sys/class/leds/ACT/trigger")


def still_blinks(ledd, led):
    ledd.light("status").play("blink", color="white", period="100ms")
    for level in "101":
        until(lambda: led["brightness"], level)


def test_triggers_leaves_out_only_the_stuck_led(scene):
    ledd, working, stuck = scene
    for _ in range(8):
        assert ledd.light("act").get("Triggers") == {}
    assert ledd.light("pwr").get("Triggers") == {"PWR": "timer"}
    assert "the kernel's trigger 'timer'" in ledd.ledc("status").stdout
    still_blinks(ledd, working)
    until(stuck.has_reader)
    stuck.release()
    until(lambda: ledd.light("act").get("Triggers"), {"ACT": "mmc0"})


def test_a_hot_plug_waits_for_the_led_and_nothing_else_does(scene, board):
    ledd, working, stuck = scene
    with ledd.signals("InterfacesAdded") as added:
        Pad(board, 17)
        until(stuck.has_reader)
        still_blinks(ledd, working)
        stuck.release()
        assert f"{NAME}.Device" in added()[1]


def test_a_reload_is_answered_when_the_led_is(scene, bus):
    ledd, working, stuck = scene
    ledd.configure(DISCOVER + "[scene new]\nplay = status solid\n")
    caller = Client(bus)
    caller.connection.send(caller.manager.message("Reload"))
    until(stuck.has_reader)
    still_blinks(ledd, working)
    assert "new" not in ledd.manager.get("Scenes")
    stuck.release()
    until(
        lambda: caller.connection.receive(timeout=PATIENCE).header.message_type,
        MessageType.method_return,
    )
    assert "new" in ledd.manager.get("Scenes")


def test_stopping_does_not_wait_for_discovery(scene, board):
    ledd, _, stuck = scene
    Pad(board, 17)
    until(stuck.has_reader)
    ledd.stop()
