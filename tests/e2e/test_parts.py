"""Builds that leave parts out. scripts/test-parts runs this on the smallest build."""

import functools
import subprocess

import pytest
from board import htr3212, stick
from harness import LEDD, PATIENCE, SOURCE, WRAPPER, CallError, until


def ledd(*arguments):
    command = [*WRAPPER, LEDD, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)


@functools.cache
def built_in():
    return ledd("--version").stdout.split()


def without(part):
    if part in built_in():
        pytest.skip(f"this build has {part}")


def test_the_version_says_what_is_built_in():
    first, drivers, parts = ledd("--version").stdout.splitlines()[:3]
    assert first.startswith("ledd ") and len(first.split()) == 2
    assert drivers.startswith("drivers: ") and "htr3212" in drivers.split()
    assert parts.startswith("parts: ")


@pytest.mark.parametrize(
    "part, text, line, option",
    [
        ("ws2812", "[device b]\ndriver = sk6812\n", 2, "add ws2812 to the build option -Ddrivers"),
        ("external", "[device b]\npixels = 1\ndriver = external\n", 3, "-Ddrivers"),
        ("discovery", "[daemon]\ndiscover = yes\n", 2, "-Ddiscovery=true"),
        ("sensors", "[scene s]\nplay = all solid\nwhen = battery < 15%\n", 3, "-Dsensors=true"),
        ("sensors", "[scene s]\nplay = all progress value={cpu}\n", 2, "-Dsensors=true"),
        ("sensors", "\n[sensor lid]\nfile = /run/lid\n", 2, "-Dsensors=true"),
        ("sensors", "[variable theme]\nchoices = a b\n", 1, "-Dsensors=true"),
    ],
)
def test_a_missing_part_is_named_with_the_line_that_needs_it(folder, part, text, line, option):
    without(part)
    config = folder / "ledd.conf"
    config.write_text(text + stick())
    result = ledd("--check", "--config", config)
    assert result.returncode == 1
    assert result.stderr.startswith(f"{config}:{line}: ") and option in result.stderr


@pytest.mark.parametrize("part, flag", [("simulator", "--simulate"), ("discovery", "--discover")])
def test_a_flag_names_its_build_option(part, flag):
    without(part)
    result = ledd(flag)
    assert result.returncode == 1 and f"-D{part}=true" in result.stderr


def test_the_installed_configuration_loads():
    assert ledd("--check", "--config", SOURCE / "conf" / "ledd.conf").returncode == 0


def test_layers_scenes_and_saved_state(board, folder):
    chip = htr3212(board)
    scenes = "[scene boot]\nplay = status solid color=blue\n[daemon]\nstart = boot\n"
    daemon = board.start(stick() + scenes, "--state-dir", folder)
    until(chip.lit, {"3": 1})
    daemon.ledc("set", "status", "red", "persist=yes", "priority=90")
    until(chip.lit, {"1": 1})
    for verb in "list", "status", "effects", "sensor", "variable", "reload":
        daemon.ledc(verb)
    daemon.stop()
    assert chip.lit() == {}
    daemon.start()
    until(chip.lit, {"1": 1})


def test_the_members_for_sensors_stay(board):
    without("sensors")
    htr3212(board)
    manager = board.start(stick()).manager
    assert manager.get("Sensors") == manager.get("Variables") == []
    for member in "OverrideSensor", "SetVariable", "HoldVariable":
        with pytest.raises(CallError, match="NotSupported.*-Dsensors=true"):
            manager.call(member, "ss", "battery", "5%")
