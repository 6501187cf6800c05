"""The linedisp driver, on mainline's displays and on those of the tm16xx driver."""

import pytest

from board import failure, fill, section
from harness import until
from kernel_leds import Display, Led, mainline_display

# Segment a is bit 0.
ONE, TWO, THREE, FOUR = 0x06, 0x5B, 0x4F, 0x66
ICON = "[light lan]\noutputs = front:5.2\n"
DIGITS = "[light front]\ndevice = front\nshape = digits\noutputs = 1-4.1-7\ncolon = 5.1\n"


def front(display="display", **keys):
    return section("front", "linedisp", display=display, **keys)


class Panel:
    """That of a TV box, with a blinking colon."""

    def __init__(self, board, **attributes):
        self.dimmer = Led(board, "display", max_brightness=8, brightness=5)
        self.digits = Display(self.dimmer.folder, **(attributes or dict(num_chars=4)))
        self.colon = Led(board, "display::colon", "timer", 1, delay_on=900)
        self.lan = Led(board, "display::lan", "netdev", 1, rx=1)

    def state(self):
        return [led.state() for led in (self.dimmer, self.colon, self.lan)]

    def seen(self):
        return self.digits.shown(), self.colon["brightness"], self.dimmer["brightness"]


@pytest.mark.parametrize("attributes", [{}, dict(message="value", num_digits=4)])
def test_text_and_brightness(board, attributes):
    panel = Panel(board, **attributes)
    before = panel.state()
    ledd = board.start(front())
    until(panel.seen, ([0, 0, 0, 0], "0", "5"))
    ledd.ledc("text", "front", "12:34")
    until(panel.seen, ([ONE, TWO, THREE, FOUR], "1", "8"))
    ledd.ledc("brightness", "25%")
    until(panel.seen, ([ONE, TWO, THREE, FOUR], "1", "2"))

    # Icons that are not ledd's would go out with the dimmer.
    ledd.ledc("off", "front")
    until(panel.seen, ([0, 0, 0, 0], "0", "2"))
    ledd.stop()
    assert panel.state() == before and not panel.lan.writes()
    assert panel.digits.shown() == [ord(character) + 1 for character in "boot"]


def test_digits_and_icons_are_borrowed_apart(board):
    panel = Panel(board)
    before = panel.state()
    ledd = board.start(front(borrow="yes", icons="colon lan") + DIGITS + ICON)
    assert ledd.light("front").get("Triggers") == {"display::colon": "timer"}
    ledd.light("lan").play("solid")
    until(lambda: panel.lan["brightness"], "1")
    assert not panel.dimmer.writes() and not panel.colon.writes()

    ledd.ledc("text", "front", "1234")
    until(lambda: (panel.digits.shown(), panel.colon.trigger()), ([ONE, TWO, THREE, FOUR], "none"))
    ledd.light("lan").stop()
    until(panel.lan.trigger, "netdev")
    ledd.light("front").stop()
    until(panel.state, before)


@pytest.mark.parametrize("own, while_lit", [("5", "5"), ("0", "8")])
def test_an_icon_leaves_the_kernels_digits_as_bright_as_they_are(board, own, while_lit):
    panel = Panel(board)
    fill(panel.dimmer.folder, brightness=own)
    ledd = board.start(front(borrow="yes", icons="colon lan") + DIGITS + ICON)

    def seen():
        return panel.lan["brightness"], panel.dimmer["brightness"]

    ledd.ledc("set", "lan", "white")
    until(seen, ("1", while_lit))
    ledd.ledc("text", "front", "1234")
    until(seen, ("1", "8"))
    ledd.ledc("stop", "front")
    until(seen, ("1", while_lit))
    # It is only on or off, since it has no dimmer to itself.
    ledd.ledc("set", "lan", "40%")
    until(lambda: panel.lan["brightness"], "0")
    ledd.ledc("stop", "lan")
    until(seen, ("0", own))


@pytest.mark.parametrize("config", [front("1-0070"), ""])
def test_map_and_message_are_put_back_after_a_crash(board, folder, config):
    display = mainline_display(board, text="(null)")
    before = display.state()
    ledd = board.start(front("1-0070"), "--runtime-dir", folder / "run")
    ledd.ledc("text", "front", "1234")
    until(display.shown, [ONE, TWO, THREE, FOUR])
    ledd.kill()
    ledd.configure(config)
    ledd.start()
    ledd.stop()
    assert display.state() == before and display.shown() == []


def test_any_segments_can_be_shown(board):
    display = mainline_display(board, number=3)
    light = "[light front]\nsegments = a b c d e f g dp\noutputs = front:1-4.1-8\n"
    ledd = board.start(front("linedisp.3") + light)
    # The last digit is the code of a newline.
    ledd.light("front").play("solid", pixels="25,27")
    until(display.shown, [0, 0, 0, 0x0A])
    ledd.ledc("text", "front", "1.234")
    until(display.shown, [ONE | 0x80, TWO, THREE, FOUR])
    ledd.ledc("text", "front", "4321")
    until(display.shown, [FOUR, THREE, TWO, ONE])


def test_fourteen_segments_and_the_dimmer_of_an_ht16k33(board):
    display = mainline_display(board, driver="ht16k33", segments=14)
    dimmer = Led(board, "auxdisplay:red:backlight", max_brightness=16, parent="1-0070")
    ledd = board.start(front("1-0070"))
    ledd.ledc("brightness", "50%")
    ledd.ledc("text", "front", "1234")
    until(lambda: (display.shown(), dimmer["brightness"]), ([ONE, 0xDB, 0xCF, 0xE6], "8"))


def test_a_refresh_replaces_what_another_program_wrote(board):
    display = mainline_display(board, "seg", "seg-led-gpio")
    ledd = board.start(front("seg", refresh="50ms"))
    ledd.ledc("text", "front", "4")
    until(display.shown, [FOUR])
    display.map.write_bytes(bytes(128))
    display.message.write_text("x\n")
    until(display.state, (bytes(range(128)), bytes([FOUR]) + b"\n"))


def test_a_display_that_does_not_fit_says_why(board):
    ledd = board.start(front("1-0071"))
    display = mainline_display(board)
    until(lambda: "unknown line display '1-0071'" in failure(ledd.device("front")))
    until(lambda: "1-0070" in failure(ledd.device("front")))

    late = mainline_display(board, "1-0071", number=1, num_chars=6)
    until(lambda: "has 6 digits, not 4" in failure(ledd.device("front")))
    ledd.ledc("reload")
    until(late.shown, [0] * 6)

    display.map.unlink()
    ledd.configure(front("1-0070"))
    ledd.ledc("reload")
    assert "cannot show segments" in failure(ledd.device("front"))


def test_the_model(start):
    ledd = start(front(digits=2, icons="usb colon"))
    ledd.ledc("brightness", "50%")
    ledd.ledc("text", "front", "1:1")
    until(ledd.device("front").lit, dict.fromkeys(["1.2", "1.3", "2.2", "2.3", "3.2"], 0.5))
