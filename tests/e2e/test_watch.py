"""ledc watch, into a pipe and on a pseudo-terminal."""

import contextlib
import fcntl
import json
import os
import pty
import re
import select
import signal
import struct
import termios
import textwrap

import pytest
from harness import PATIENCE, SOURCE, until
from visual import running

DEMO = (SOURCE / "conf" / "demo.conf").read_text()
EXTRA = "[light extra]\ndevice = stick\noutputs = 12\n"
SHOW_CURSOR = "\033[?25h"


@pytest.fixture
def ledd(start):
    return start(DEMO)


def picture(ledd, *words, **env):
    env = {**ledd.bus.env, "LC_ALL": "C", "COLUMNS": "80", **env}
    return ledd.ledc("watch", "frames=1", *words, env=env).stdout


def drawn(text):
    return textwrap.dedent(text).lstrip("\n")


class Terminal:
    def __init__(self):
        self.outside, self.inside = pty.openpty()
        self.received = b""

    def resize(self, columns, lines):
        fcntl.ioctl(self.outside, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))

    def text(self):
        while select.select([self.outside], [], [], 0)[0]:
            self.received += os.read(self.outside, 65536)
        return self.received.decode(errors="replace")

    def pictures(self):
        """Each ends where the cursor goes back up."""
        parts = re.split(r"\r\033\[\d+A", self.text())[:-1]
        return [re.sub(r"\033\[[\d;?]*\w|\r", "", part).split("\n")[1:] for part in parts]

    def shows(self, text):
        return any(text in line for lines in self.pictures()[-1:] for line in lines)

    def echoes(self):
        return bool(termios.tcgetattr(self.inside)[3] & termios.ECHO)


@contextlib.contextmanager
def on_terminal(ledd, *words, size=(80, 24), **env):
    def adopt():
        fcntl.ioctl(0, termios.TIOCSCTTY, 0)
        for number in signal.SIGINT, signal.SIGHUP:
            signal.signal(number, signal.SIG_DFL)

    terminal = Terminal()
    terminal.resize(*size)
    env = {**ledd.bus.env, "TERM": "xterm-256color", "COLORTERM": "", "LC_ALL": "C.UTF-8", **env}
    ends = dict(stdin=terminal.inside, stdout=terminal.inside)
    with running(
        ledd, "watch", *words, env=env, start_new_session=True, preexec_fn=adopt, **ends
    ) as process:
        until(terminal.pictures)
        yield terminal, process
    os.close(terminal.inside)
    os.close(terminal.outside)


def test_shapes(ledd):
    ledd.light("status").play("solid", color="orange")
    ledd.light("meter").play("solid", color="blue", pixels="0-2")
    ledd.light("ring").play("solid", color="red", pixels="0,3")
    ledd.light("panel").play("solid", color="#008000", pixels="1,9,44")
    assert picture(ledd, "status", "meter") == drawn(
        """
        status #ffa500    meter #ffffff
        @                 @ @ @ . . . . . . . . .
        """
    )
    assert picture(ledd, "ring,panel") == drawn(
        """
        ring #ff0000    panel #008000
          .  @  .       . O . . . . . . .
         .       .      O . . . . . . . .
        .         @     . . . . . . . . .
         .       .      . . . . . . . . .
          .  .  .       . . . . . . . . O
        """
    )


def test_lights_stand_in_the_order_of_the_configuration(ledd):
    names = re.findall(r"([a-z]+) #", picture(ledd, COLUMNS="200"))
    assert names == re.findall(r"\[light (.*)\]", DEMO) != sorted(names)


def test_digits_with_points_and_colon(ledd):
    ledd.light("display").play("text", text="1.2:34")
    assert picture(ledd, "display") == drawn(
        """
        display #ffffff
                ===     ===
            |      | o     |  |   |
                ===     ===    ===
            |  |     o     |      |
             .  ===     ===
        """
    )
    assert picture(ledd, "display", COLUMNS="20") == drawn(
        """
        display #ffffff
             _    _
          |  _| o _| |_|
          |.|_  o _|   |
        """
    )


def test_brightness_dims_as_the_eye_sees_it(ledd):
    ledd.light("status").play("solid", color="red")
    ledd.light("status").set("Brightness", "d", 0.5)
    ledd.manager.set("Brightness", "d", 0.1)
    value = round(255 * 0.05 ** (1 / 2.2))
    assert picture(ledd, "status") == f"status #{value:02x}0000 5%\no\n"


@pytest.mark.parametrize("columns", [1, 2, 5, 9, 17, 30])
def test_no_line_is_wider_than_the_terminal(ledd, columns):
    ledd.ledc("set", "all", "white")
    lines = picture(ledd, COLUMNS=str(columns)).splitlines()
    assert max(map(len, lines)) <= columns
    assert columns < 9 or "".join(lines).count("@") == 1 + 12 + 45 + 12


def test_without_a_terminal_a_still_picture_is_printed_once(ledd):
    once = ledd.ledc("watch", "status", "timeout=200ms", "interval=20ms").stdout
    thrice = ledd.ledc("watch", "status", "frames=3", "interval=20ms").stdout
    assert once.count("status") == 1 and "\033" not in once
    assert thrice == "\n".join([once] * 3)


def test_json_follows_changes_reloads_and_restarts(ledd):
    def expect(**members):
        line = json.loads(process.stdout.readline())
        assert {key: line[key] for key in members} == members

    ledd.reload(DEMO + EXTRA)
    with running(ledd, "--json", "watch", "extra") as process:
        expect(light="extra", present=True, brightness=1, pixels=["#000000"])
        ledd.light("extra").play("solid")
        expect(pixels=["#ffffff"])
        ledd.manager.set("Brightness", "d", 0.5)
        expect(brightness=0.5, pixels=["#ffffff"])
        ledd.kill()
        expect(present=False, pixels=[])
        ledd.start()
        expect(present=True, brightness=1, pixels=["#000000"])
        ledd.reload(DEMO)
        expect(present=False)
        process.terminate()
        assert process.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    "env, inks",
    [
        (dict(COLORTERM="truecolor"), ["48;5;16", "38;2;255;135;0", "0"]),
        (dict(), ["48;5;16", "38;5;208", "0"]),
        (dict(TERM="vt100"), ["40", "33", "0"]),
        (dict(COLORTERM="truecolor", NO_COLOR="1"), []),
    ],
)
def test_colours_suit_the_terminal(ledd, env, inks):
    ledd.light("status").play("solid", color="#ff8700")
    with on_terminal(ledd, "status", **env) as (terminal, _):
        assert re.findall(r"\033\[([\d;]*)m", terminal.text())[-3:] == inks
        assert terminal.shows("●")


def test_it_follows_the_size_the_lights_and_the_daemon(ledd):
    with on_terminal(ledd) as (terminal, _):
        terminal.resize(20, 8)
        until(lambda: terminal.shows("no room for"))
        lines = terminal.pictures()[-1]
        assert len(lines) < 8 and max(map(len, lines)) <= 20
        terminal.resize(80, 24)
        until(lambda: not terminal.shows("no room for"))
        assert len(terminal.pictures()) == 3

        ledd.reload(DEMO + EXTRA)
        until(lambda: terminal.shows("extra"))
        ledd.stop()
        until(lambda: terminal.shows("ledd has left"))
        ledd.start()
        until(lambda: terminal.shows("status"))


@pytest.mark.parametrize("end", [b"q", b"\x03", b"\x1c", signal.SIGTERM, signal.SIGHUP])
def test_every_end_restores_the_terminal(ledd, end):
    with on_terminal(ledd) as (terminal, process):
        assert not terminal.echoes()
        if isinstance(end, bytes):
            os.write(terminal.outside, b"x" + end)
        else:
            process.send_signal(end)
        assert process.wait(PATIENCE) == 0
        until(lambda: terminal.text().endswith(SHOW_CURSOR))
        assert terminal.echoes()


def test_suspending_restores_the_terminal_for_the_while(ledd):
    with on_terminal(ledd) as (terminal, process):
        process.send_signal(signal.SIGTSTP)
        assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
        assert terminal.echoes()
        process.send_signal(signal.SIGCONT)
        until(lambda: len(terminal.pictures()), 2)
        assert not terminal.echoes()


def test_losing_the_bus_is_an_error_that_restores_the_terminal(ledd, bus):
    with on_terminal(ledd) as (terminal, process):
        ledd.stop()
        bus.process.terminate()
        assert process.wait(PATIENCE) == 1
        assert "bus" in process.stderr.read() and terminal.echoes()


def test_refusals(ledd):
    assert "'ring'" in ledd.ledc("watch", "rign", status=1).stderr
    for word in "frames=0", "interval=1ms", "timeout=soon", "frame=1":
        assert word.split("=")[0] in ledd.ledc("watch", word, status=2).stderr


def test_every_pixel_of_a_ring_has_a_cell(start):
    config = ""
    for count in range(2, 61):
        config += f"[device chip{count}]\ndriver = htr3229\nbus = {count}\n"
        last = f"{(count - 1) // 15 + 1}.{(count - 1) % 15 + 1}"
        config += f"[light ring{count}]\nshape = ring\noutputs = chip{count}:1.1-{last}\n"
    assert picture(start(config)).count(".") == sum(range(2, 61))


@pytest.mark.parametrize(
    "env, ink", [(dict(COLORTERM="truecolor"), "38;2;74;37;0"), (dict(), "38;5;130")]
)
def test_a_dim_colour_keeps_its_hue(ledd, env, ink):
    """The 256 colours have 175, 95, 0 as their darkest orange."""
    ledd.light("status").play("solid", color="#201000")
    with on_terminal(ledd, "status", **env) as (terminal, _):
        assert re.findall(r"\033\[([\d;]*)m", terminal.text())[-2:] == [ink, "0"]


def test_dim_digits_show_only_their_lit_segments(ledd):
    ledd.light("display").play("text", text="1", color="#101010")
    with on_terminal(ledd, "display") as (terminal, _):
        assert "".join(terminal.pictures()[-1][1:]).split() == ["┃", "┃"]


def test_each_colon_stands_where_it_is_wired(start):
    ledd = start(
        """
        [device grid]
        driver = htr3229
        bus = 1
        [light clock]
        device = grid
        shape = digits
        outputs = 1-3.1-7
        colon = 4.1-2
        colon-after = 1 2
        """
    )
    for pixel, columns in (24, [6]), (25, [14]):
        ledd.light("clock").play("solid", pixels=str(pixel))
        lines = picture(ledd).splitlines()[1:]
        assert sorted({line.index("o") for line in lines if "o" in line}) == columns
