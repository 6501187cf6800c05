"""ledd as a process: its arguments, and what it tells the service manager."""

import contextlib
import itertools
import os
import re
import signal
import socket
import subprocess

import pytest
from harness import LEDD, PATIENCE, SOURCE, STICK, WRAPPER, until


def run(*arguments, **keywords):
    command = [*WRAPPER, LEDD, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **keywords)


@pytest.mark.parametrize("word", ["--simulat0", "--config", "stray"])
def test_wrong_usage_is_named(word):
    result = run(word)
    assert result.returncode == 2 and f"'{word}'" in result.stderr


def test_a_second_ledd_gives_way(start):
    ledd = start(STICK)
    result = run("--session", "--simulate", "--config", ledd.config, env=ledd.env)
    assert result.returncode == 1 and "another ledd" in result.stderr


def test_no_bus_is_named(folder):
    (folder / "ledd.conf").write_text(STICK)
    env = dict(os.environ, DBUS_SESSION_BUS_ADDRESS=f"unix:path={folder}/none")
    result = run("--session", "--simulate", "--config", folder / "ledd.conf", env=env)
    assert result.returncode == 1 and "cannot connect to the session bus" in result.stderr


def test_the_service_manager_hears_of_every_stage(start, folder):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(folder / "notify"))
        manager.settimeout(PATIENCE)

        def hear(word):
            return until(lambda: word in (line := manager.recv(999).decode()) and line)

        ledd = start(
            STICK, env={"NOTIFY_SOCKET": str(folder / "notify"), "WATCHDOG_USEC": "1000000"}
        )
        assert "STATUS=2 lights on 1 device" in hear("READY=1")
        hear("WATCHDOG=1")
        hear("WATCHDOG=1")
        ledd.process.send_signal(signal.SIGHUP)
        hear("RELOADING=1")
        hear("READY=1")
        ledd.process.terminate()
        hear("STOPPING=1")


def test_a_service_manager_that_does_not_read_holds_nothing_up_and_misses_nothing(start, folder):
    path = str(folder / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(path)
        with contextlib.suppress(BlockingIOError):
            while True:
                with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as other:
                    other.sendto(b"filler", socket.MSG_DONTWAIT, path)

        start(STICK, env={"NOTIFY_SOCKET": path}).ledc("reload")
        manager.settimeout(PATIENCE)
        heard = (manager.recv(999).split()[0] for _ in itertools.count())
        news = (word for word in heard if not word.startswith((b"filler", b"STATUS=")))
        assert [next(news) for _ in range(3)] == [b"READY=1", b"RELOADING=1", b"READY=1"]


def test_lines_for_the_journal_carry_priorities(folder):
    with open(folder / "journal", "w") as journal:
        status = os.fstat(journal.fileno())
        env = dict(os.environ, JOURNAL_STREAM=f"{status.st_dev}:{status.st_ino}")
        subprocess.run([*WRAPPER, LEDD, "--check", "--config", "/none"], env=env, stderr=journal)
    assert (folder / "journal").read_text().startswith("<3>/none")


def test_syslog_gets_the_lines_in_place_of_standard_error(folder):
    own_dev = ["unshare", "--user", "--map-current-user", "--keep-caps", "--mount", "sh", "-c"]
    own_dev += ['mount --bind "$0" /dev && exec "$@"', folder]
    if subprocess.run([*own_dev, "true"]).returncode:
        pytest.skip("needs a mount namespace")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as syslog:
        syslog.bind(str(folder / "log"))
        command = [*own_dev, *WRAPPER, LEDD, "--syslog", "--config", "/none%s"]
        result = subprocess.run(command, capture_output=True, timeout=PATIENCE)
        assert (result.returncode, result.stderr) == (1, b"")
        # The facility is daemon, and the priority is error.
        assert re.match(rb"<27>.* ledd\[\d+\]: /none%s", syslog.recv(999, socket.MSG_DONTWAIT))


def test_ledd_uses_only_the_part_of_sd_bus_that_basu_has():
    symbols = subprocess.check_output(["readelf", "--dyn-syms", "--wide", LEDD], text=True)
    used = set(re.findall(r" UND (sd_\w+)", symbols))
    allowed = set((SOURCE / "tests/sd-bus-symbols.txt").read_text().splitlines())
    assert "sd_bus_process" in used and used - allowed == set()
