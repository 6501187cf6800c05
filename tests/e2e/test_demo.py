"""scripts/demo, with and without a terminal."""

import contextlib
import os
import pathlib
import select
import shlex
import signal
import subprocess

import pytest
from harness import LEDC, LEDD, PATIENCE, SOURCE, WRAPPER, until

DEMO = SOURCE / "scripts" / "demo"


def processes(folder):
    """Those that inherited the demo's environment."""
    found = []
    for path in pathlib.Path("/proc").glob("[0-9]*/environ"):
        with contextlib.suppress(OSError):
            if f"TMPDIR={folder}/tmp\0".encode() in path.read_bytes():
                found.append(path.parent.name)
    return found


@pytest.fixture
def env(folder):
    """An environment for the demo, which must leave nothing behind."""
    for name, program in ("daemon/ledd", LEDD), ("clients/ledc/ledc", LEDC):
        script = folder / name
        script.parent.mkdir(parents=True)
        script.write_text(f'#!/bin/sh\nexec {shlex.join([*WRAPPER, str(program)])} "$@"\n')
        script.chmod(0o755)
    (folder / "tmp").mkdir()
    yield dict(os.environ, LEDD_BUILD=str(folder), TMPDIR=f"{folder}/tmp", TERM="xterm")
    until(lambda: processes(folder), [])
    assert list((folder / "tmp").iterdir()) == []


class Terminal:
    def __init__(self, env):
        self.master, slave = os.openpty()
        command = ["env", "--default-signal", "setsid", "--ctty", DEMO]
        self.process = subprocess.Popen(command, env=env, stdin=slave, stdout=slave, stderr=slave)
        os.close(slave)
        self.unread = b""

    def expect(self, text):
        while text.encode() not in self.unread:
            assert select.select([self.master], [], [], PATIENCE)[0], self.unread
            self.unread += os.read(self.master, 65536)
        self.unread = self.unread.partition(text.encode())[2]

    def type(self, text):
        os.write(self.master, text.encode())

    def status(self):
        with contextlib.suppress(OSError):  # which is how a terminal says that all have left it
            self.expect("\0")
        return self.process.wait(PATIENCE)


@pytest.fixture
def terminal(env):
    demo = Terminal(env)
    yield demo
    os.close(demo.master)
    demo.process.wait(PATIENCE)


def printed(env, *product):
    """With no pause, a layer may still be covered by one that is about to end."""
    env = env | {"LEDD_DEMO_PAUSE": "0"}
    result = subprocess.run(
        [DEMO, *product], env=env, input="", capture_output=True, text=True, timeout=300
    )
    errors = [line for line in result.stderr.splitlines() if "it is covered by" not in line]
    assert (result.returncode, errors) == (0, [])
    assert "\x1b" not in result.stdout
    return result.stdout


def test_without_a_terminal(env):
    text = printed(env)
    for words in "Hello", "display", "meter", "battery 80%", "download: spin", "3.5", "short":
        assert words in text


@pytest.mark.parametrize(
    "product, light",
    [
        ("handheld", "right"),
        ("speaker", "ring"),
        ("tv-box", "display"),
        ("router", "lan-4"),
        ("appliance", "rinse"),
    ],
)
def test_each_part_of_a_products_day_draws_its_lights(env, product, light):
    parts = printed(env, product).split("\n== ")[1:]
    assert len(parts) >= 4 and all(light in part for part in parts)


def test_show_and_shell(terminal):
    for _ in range(6):
        terminal.expect("(q skips")
        terminal.expect("\x1b[2K")
        terminal.type("q")
    terminal.expect("ledd demo> ")
    terminal.type("\x15sh -c 'echo $((6 * 7))nd; exec cat'\n")
    terminal.expect("42nd")
    terminal.type("\x03")
    terminal.expect("ledd demo> ")
    terminal.type("ledc set status teal priority=99; ledc get status\n")
    terminal.expect("#008080")
    terminal.type("exit\n")
    assert terminal.status() == 0


def test_ctrl_c_during_the_show(terminal):
    terminal.expect("\x1b[2K")
    terminal.type("\x03")
    assert terminal.status() == 130


def test_hang_up_during_the_show(terminal):
    terminal.expect("\x1b[2K")
    os.killpg(terminal.process.pid, signal.SIGHUP)
    assert terminal.status() == -signal.SIGHUP
