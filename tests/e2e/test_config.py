"""The configuration as the ledd program reports it."""

import os
import subprocess

import pytest
from harness import LEDD, PATIENCE, SOURCE, WRAPPER, until

BOARD = """\
[device stick]
driver = htr3212
bus = 1
enable-gpio = gpiochip0:17
resistor = 3.3k
max-current = 50%

[light status]
device = stick
channels = grb
outputs = 1-3

[light pad]
device = stick
width = 3
rotate = 90
outputs = 5-9 -
"""


def ledd(path, *flags, status=0):
    # No bus can be reached, so a run that got past its configuration would say that instead.
    env = dict(os.environ, DBUS_SESSION_BUS_ADDRESS=f"unix:path={path}.no-bus")
    command = [*WRAPPER, LEDD, "--session", "--simulate", "--config", path, *flags]
    result = subprocess.run(command, capture_output=True, text=True, env=env, timeout=PATIENCE)
    assert result.returncode == status, result.stderr
    return result


@pytest.fixture
def describe(folder):
    """describe(TEXT) gives the lines of --check, each with single blanks."""

    def run(text):
        path = folder / "ledd.conf"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return [" ".join(line.split()) for line in ledd(path, "--check").stdout.splitlines()]

    return run


def test_check_describes_the_board(describe):
    lines = describe(BOARD)
    assert lines[:9] == [
        "device stick: htr3212",
        "bus /dev/i2c-1",
        "address 0x3c",
        "enable-gpio gpiochip0:17",
        "outputs 1 to 12",
        "unused 4 10-12",
        # 75.96 V / 3.3 kohm, halved; then eight outputs, each on for 255 parts of 256.
        "peak current 11.5 mA in one output",
        "total current 91.7 mA with every light at full",
        "",
    ]
    assert "pixels r=2,g=1,b=3" in lines
    pad = lines.index("light pad: matrix of 2x3, mono, gamma 2.2, brightness 100%")
    assert lines[pad + 1 : pad + 5] == ["device stick", "row 1 8 5", "row 2 9 6", "row 3 - 7"]


def test_check_says_what_limits_the_current(describe):
    limited = describe(BOARD.replace("bus = 1", "bus = 1\npower-limit = 40mA"))
    assert "total current 40.0 mA with every light at full (91.7 mA but for power-limit)" in limited
    unknown = describe(BOARD.replace("resistor = 3.3k", ""))
    assert "current not known; at most 50% of what the resistor sets" in unknown
    relative = describe("[device d]\ndriver = htr3212\nbus = 1\npower-limit = 25%")
    assert "current not known; power-limit dims a full frame to 25%" in relative


def test_check_shows_pins_digits_and_scenes(describe):
    lines = describe((SOURCE / "conf" / "demo.conf").read_text())
    assert "dio-gpio gpiochip0:24, open drain" in lines
    assert "digit 2 a:2.1 b:2.2 c:2.3 d:2.4 e:2.5 f:2.6 g:2.7 dp:2.8" in lines
    assert "colon 5.1,5.2" in lines
    assert "status blink priority=80 color=red period=1s" in lines


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_a_file_from_another_editor_means_the_same(describe, encoding):
    untidy = "; f\u00fcr 25 \u00b0C\n" + BOARD.replace("\n", " # note\r\n\t").replace("dr", "DR")
    assert describe(untidy.encode(encoding)) == describe(BOARD)


@pytest.mark.parametrize("flags", [["--check"], []])
def test_a_mistake_gives_its_line_and_exit_status_1(folder, flags):
    path = folder / "ledd.conf"
    path.write_text(BOARD.replace("5-9", "3-7"))
    result = ledd(path, *flags, status=1)
    assert result.stdout == ""
    assert result.stderr == (
        f"{path}:17: outputs: output 3 of stick is used twice: light 'status' already has it\n"
    )


@pytest.mark.parametrize(
    "lines, advice",
    [
        ("[light l]\ndevice = stick\noutputs = 10 - 12", "for a range write 10-12"),
        ("[scene s]\npriority = 60\nplay = all blink period=2", "write 2s"),
        ("[scene s]\nplay = all blink\ntimeout = 30", "write 30s"),
        ("[pattern p]\nease = step\nsteps = red 100ms ; off 100ms", "use a comma"),
        ("[light l]\noutputs = stick:4\nkernel-led = \u201cx\u201d", "straight quotes"),
    ],
)
def test_a_likely_slip_is_accepted_with_one_warning(folder, lines, advice):
    path = folder / "ledd.conf"
    path.write_text(BOARD + lines, encoding="utf-8")
    (warning,) = ledd(path, "--check").stderr.splitlines()
    assert warning.startswith(f"{path}:{BOARD.count(chr(10)) + 3}: warning: ")
    assert advice in warning


def test_quotes_around_a_whole_list_of_leds_still_work(describe):
    lines = describe('[device d]\ndriver = sysfs\nleds = "ACT PWR"\n[light l]\noutputs = d:1-2')
    assert "led /sys/class/leds/PWR" in lines


def test_a_missing_file_is_named(folder):
    assert ledd(folder / "none", "--check", status=1).stderr.startswith(f"{folder}/none: ")


def test_the_default_scenes_play_on_whatever_is_added(start, folder):
    daemon = start((SOURCE / "conf" / "ledd.conf").read_text())
    scenes = daemon.manager.get("Scenes")
    assert set(scenes) == {"boot", "low-battery", "updating", "error", "locate"}

    # The demo's board has every shape. Its scenes come last, and are left out.
    board = (SOURCE / "conf" / "demo.conf").read_text().partition("[pattern")[0]
    (folder / "ledd.conf.d").mkdir()
    (folder / "ledd.conf.d" / "board.conf").write_text(board)
    daemon.manager.call("Reload")
    for scene in scenes:
        daemon.manager.call("Activate", "sa{sv}", scene, {})
    for light in "status", "ring", "panel", "display", "meter":
        assert set(daemon.light(light).names()) == set(scenes)


def test_the_default_files_examples_work_once_uncommented(start):
    lines = (SOURCE / "conf" / "ledd.conf").read_text().splitlines()
    daemon = start(
        "\n".join(line[1:] if line[1:2].strip() and line[0] == "#" else line for line in lines)
    )
    until(daemon.light("status").names, ["boot"])


def test_a_scenes_lines_for_one_light_stack(start):
    daemon = start(BOARD + "[scene s]\nplay = pad solid\nplay = pad solid color=off pixels=1-5\n")
    daemon.manager.call("Activate", "sa{sv}", "s", {})
    assert daemon.light("pad").names() == ["s-2", "s"]
    until(lambda: set(daemon.device("stick").lit()), {"8"})
