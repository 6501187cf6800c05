"""driver = external: OpenFrames, ledc drive, and the two example drivers."""

import contextlib
import json
import os
import pty
import select
import signal
import subprocess
import sys

import pytest
from board import failure, section
from clients import ledc, running
from fake_logind import Logind
from harness import PATIENCE, SOURCE, STICK, CallError, Client, until

EXAMPLES = SOURCE / "clients" / "examples"
RING = section("ring", "external", pixels=2)
# No command waits long for the next frame.
QUICK = "[daemon]\nframe-rate = 120\n"
DARK, RED, BLUE = bytes(6), bytes([255, 0, 0] * 2), bytes([0, 0, 255] * 2)


def open_frames(client, name="ring"):
    frames = client.device(name).call("OpenFrames").to_socket()
    frames.settimeout(PATIENCE)
    return frames


def waiting(frames):
    """The frames that can be read now."""
    found = []
    while select.select([frames], [], [], 0)[0] and (frame := frames.recv(65536)):
        found.append(frame)
    return found


def show(ledd, color, light="ring"):
    """Set a colour, and wait until the device has it."""
    before = ledd.device(light).call("GetOutputs")
    ledd.light(light).play("solid", color=color)
    until(lambda: ledd.device(light).call("GetOutputs") != before)


def fall_behind(ledd):
    for level in range(100, 250, 5):
        show(ledd, f"#00{level:02x}00")


@pytest.mark.parametrize("simulate", [False, True])
def test_the_present_frame_comes_at_once_and_then_each_that_differs(start, simulate):
    ledd = start(RING, simulate=simulate)
    ring = ledd.device("ring")
    assert "'ledc drive ring" in failure(ring)
    assert ring.get("Outputs") == ["1.1", "1.2", "1.3", "2.1", "2.2", "2.3"]
    ledd.light("ring").play("solid", color="red")
    with open_frames(ledd) as frames:
        assert (ring.get("State"), ring.get("Error")) == ("active", "")
        assert frames.recv(100) == RED
        ledd.light("ring").play("solid", color="red", name="same")
        ledd.light("ring").play("solid", color="blue", name="other")
        assert frames.recv(100) == BLUE
        assert ring.lit() == {"1.3": 1, "2.3": 1}
        ledd.light("ring").stop("*")
        assert frames.recv(100) == DARK
        until(lambda: ring.get("State"), "idle")
        assert ring.get("Statistics")["bytes"] == 18
    assert "ledc drive" in failure(ring)


def test_frames_have_gamma_white_balance_and_brightness(start):
    light = "[light lamp]\noutputs = ring:2.3 ring:2.2 ring:2.1\nchannels = rgb\ngamma = 2\n"
    ledd = start(RING + light + "white-balance = 100% 50% 100%\n")
    ledd.light("lamp").play("solid", color="#80ff00")
    with open_frames(ledd) as frames:
        # (128 / 255) ** 2 * 255 is 64.25.
        assert list(frames.recv(100)) == [0, 0, 0, 0, 128, 64]
        ledd.light("lamp").set("Brightness", "d", 0.5)
        assert list(frames.recv(100)) == [0, 0, 0, 0, 64, 32]


def test_a_second_reader_is_refused_with_the_name_of_the_first(start, bus):
    ledd = start(RING)
    with running(bus, "drive", "ring") as first:
        first.line()
        with pytest.raises(CallError, match=f"already go to .* .pid {first.pid}"):
            open_frames(ledd)
        assert f"pid {first.pid}" in ledc(bus, "drive", "ring", status=1).stderr
        first.terminate()
        first.finish()
    with open_frames(ledd) as frames:
        assert frames.recv(100) == DARK


def test_only_an_external_device_has_frames(start, bus):
    start(STICK)
    assert "driver = external" in ledc(bus, "drive", "stick", status=1).stderr
    assert "did you mean 'stick'" in ledc(bus, "drive", "stik", status=1).stderr


@pytest.mark.parametrize("pixels", [2, 300, 8192])
def test_a_slow_reader_misses_frames_but_not_the_last(start, pixels):
    ledd = start(QUICK + section("ring", "external", pixels=pixels))
    with open_frames(ledd) as frames:
        for level in range(100, 160, 10):
            show(ledd, f"#00{level:02x}00")
        show(ledd, "red")
        old = list(iter(lambda: frames.recv(65536), bytes([255, 0, 0] * pixels)))
        assert 1 <= len(old) <= 2
        assert ledd.device("ring").get("Statistics")["dropped"] >= 5


def test_a_stuck_reader_gets_the_last_frame_at_a_sleep_and_at_a_stop(start, bus):
    scenes = "[scene r]\nplay = ring solid color=red\n[scene b]\nplay = ring solid color=blue\n"
    with contextlib.closing(Logind(bus)) as logind:
        ledd = start(QUICK + "on-sleep = r\non-stop = b\n" + RING + scenes)
        logind.grant_lock()
        with open_frames(ledd) as frames:
            with pytest.raises(BrokenPipeError):
                frames.send(b"noise")
            fall_behind(ledd)
            logind.sleep()
            assert ledd.device("ring").get("State") == "suspended"
            assert waiting(frames)[-1] == RED
            logind.wake()
            until(lambda: ledd.device("ring").get("State"), "active")
            fall_behind(ledd)
            ledd.stop()
            assert waiting(frames)[-1] == BLUE
            assert frames.recv(100) == b""


def test_the_socket_outlasts_the_connection_and_an_unchanged_reload(start, bus):
    ledd = start(RING)
    with contextlib.closing(Client(bus)) as client:
        frames = open_frames(client)
    with frames:
        ledd.reload(RING + STICK)
        ledd.light("ring").play("solid", color="red")
        assert [frames.recv(100), frames.recv(100)] == [DARK, RED]
        # Another device with as many pixels is not the same hardware.
        ledd.reload(section("other", "external", pixels=2))
        assert [frames.recv(100), frames.recv(100)] == [DARK, b""]


@pytest.mark.parametrize(
    "channels, line", [("rgb", "ff0000 ff0000"), ("rgbw", "ff000000 ff000000"), ("mono", "ff ff")]
)
def test_drive_prints_a_word_for_each_pixel(start, bus, channels, line):
    ledd = start(section("ring", "external", pixels=2, channels=channels))
    assert ledd.light("ring").get("Shape") == "strip"
    ledd.light("ring").play("solid", color="red")
    with running(bus, "drive", "ring") as drive:
        assert drive.line() == line + "\n"
    with running(bus, "drive", "ring", "--json") as drive:
        assert json.loads(drive.line()) == {"pixels": line.split()}
    with running(bus, "drive", "ring", "--raw") as drive:
        assert drive.stdout.read(100) == bytes.fromhex(line)


def test_drive_keeps_no_old_frames_for_a_slow_program(start, bus):
    ledd = start(QUICK + RING)
    with running(bus, "drive", "ring") as drive:
        drive.line()
        fall_behind(ledd)
        show(ledd, "red")
        assert len(list(iter(drive.line, "ff0000 ff0000\n"))) <= 3


def test_drive_carries_on_over_restarts_and_reloads(start, bus, folder):
    ledd = start(RING, "--runtime-dir", folder / "run")
    ledd.light("ring").play("solid", color="red")
    with running(bus, "drive", "ring") as drive:
        assert drive.line() == "ff0000 ff0000\n"
        ledd.stop()
        assert drive.line() == "000000 000000\n"
        ledd.start()
        assert drive.line() == "ff0000 ff0000\n"
        ledd.kill()
        ledd.start()
        assert drive.line() == "ff0000 ff0000\n"

        ledd.reload(section("ring", "external", pixels=3, channels="mono"))
        until(lambda: len(drive.line()), len("ff ff ff\n"))
        ledd.reload("")
        assert "ring" in drive.finish(1)


def test_drive_waits_for_ledd_to_start(start, bus):
    with running(bus, "drive", "ring") as drive:
        assert b"ledd is not running" in drive.stderr.readline()
        start(RING)
        assert drive.line() == "000000 000000\n"


def test_drive_ends_with_its_program_even_while_the_picture_is_still(start, bus):
    ledd = start(RING)
    with running(bus, "drive", "ring") as drive:
        drive.line()
        drive.stdout.close()
        assert drive.wait(PATIENCE) in (0, -signal.SIGPIPE)
    assert "ledc drive" in failure(ledd.device("ring"))


@contextlib.contextmanager
def example(bus, *command):
    with running(bus, "drive", "ring") as drive:
        with subprocess.Popen(command, stdin=drive.stdout) as program:
            try:
                yield
                drive.terminate()
                assert program.wait(PATIENCE) == 0
            finally:
                program.kill()


def test_the_example_for_a_color_file(start, bus, folder):
    ledd = start(section("ring", "external", pixels=1))
    color = folder / "color"
    color.touch()
    with example(bus, EXAMPLES / "color-file.sh", color):
        until(color.read_text, "0 0 0\n")
        ledd.light("ring").play("solid", color="#ff8000")
        until(color.read_text, "255 56 0\n")


def test_the_example_for_adalight(start, bus):
    ledd = start(section("ring", "external", pixels=267))
    ledd.light("ring").play("solid", color="magenta")
    strip, port = pty.openpty()
    # 266 is 0x010a, whose second byte a terminal that is not raw would take for a newline.
    expected, got = b"Ada\x01\x0a\x5e" + b"\xff\x00\xff" * 267, b""
    with example(bus, sys.executable, EXAMPLES / "adalight.py", os.ttyname(port)):
        while len(got) < len(expected):
            assert select.select([strip], [], [], PATIENCE)[0]
            got += os.read(strip, len(expected) - len(got))
    os.close(strip)
    os.close(port)
    assert got == expected
