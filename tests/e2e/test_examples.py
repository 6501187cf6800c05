"""The programs in clients/examples."""

import sys

import pytest
from clients import CONFIG, env_with_ledc, run
from harness import BUILD, SOURCE, WRAPPER, until

BUILT = BUILD / "clients" / "examples"
SCRIPTS = SOURCE / "clients" / "examples"


@pytest.fixture
def daemon(start):
    return start(CONFIG)


def test_notify_gives_back_what_set_color_set(daemon, bus):
    run(bus, *WRAPPER, BUILT / "set-color")
    assert run(bus, *WRAPPER, BUILT / "notify").stdout == "finished\n"
    assert daemon.light("status").pixels() == ["ffa500"]


@pytest.mark.parametrize("name", ["set-color", "notify"])
def test_without_a_daemon(bus, name):
    assert "not running" in run(bus, *WRAPPER, BUILT / name, status=1).stderr


def test_blink_waits_for_its_layer(daemon, bus):
    daemon.light("status").play("solid", name="mail")
    assert run(bus, sys.executable, SCRIPTS / "blink.py").stdout == "finished\n"
    assert daemon.light("status").names() == []


def test_wipe(daemon, bus):
    with daemon.signals("LayerEnded") as ended:
        run(bus, sys.executable, SCRIPTS / "wipe.py", "power-led")
        assert ended()[1].startswith("stream-")
    until(lambda: daemon.device("stick").get("Statistics")["frames"] > 1)


def test_disk_meter(daemon, bus, folder):
    env = env_with_ledc(bus, folder)
    for used, names in (97, ["disk-full", "disk"]), (50, ["disk"]):
        (folder / "df").write_text(f"#!/bin/sh\necho heading; echo disk 1 1 1 {used}% /\n")
        (folder / "df").chmod(0o755)
        run(bus, SCRIPTS / "disk-meter.sh", "pair", "/", env=env)
        assert daemon.light("pair").names() == names
    assert daemon.light("pair").pixels() == ["ffffff", "000000"]
