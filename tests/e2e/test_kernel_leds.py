"""The sysfs driver: colours, faults, and giving LEDs back to their triggers."""

import os

import pytest

from board import failure, section
from harness import until
from kernel_leds import Led

NETDEV = dict(device_name="wan", interval=100, link=0, rx=1, tx=0, link_100=0, link_1000=1)
SETTINGS = {
    "none": dict(brightness=70),
    "mmc0": {},
    "default-on": dict(brightness=255),
    "timer": dict(delay_on=100, delay_off=900),
    "oneshot": dict(delay_on=10, delay_off=20, invert=1),
    "pattern": dict(repeat=3, hr_pattern="0 10 255 10"),
    "netdev": NETDEV,
    "usbport": {"ports/usb1-port2": 1},
}


def borrowed(leds, name="leds", **keys):
    return section(name, "sysfs", leds=leds, borrow="yes", **keys)


def settle(ledd, name="leds"):
    """Wait until the device has dealt with all that it was sent."""
    until(lambda: ledd.device(name).get("State"), "idle")


@pytest.fixture
def run(folder):
    return "--runtime-dir", folder / "run"


@pytest.mark.parametrize("ending", ["layer", "stop", "reload", "crash", "crash-and-removal"])
def test_every_trigger_comes_back_with_its_settings(board, run, ending):
    leds = [Led(board, f"for-{name}", name, **settings) for name, settings in SETTINGS.items()]
    before = [led.state() for led in leds]
    ledd = board.start(borrowed(" ".join(led.link.name for led in leds)), *run)
    ledd.light("leds").play("solid", color="#808080")
    until(lambda: {(led.trigger(), led["brightness"]) for led in leds}, {("none", "56")})

    if ending == "stop":
        ledd.stop()
    if ending.startswith("crash"):
        ledd.kill()
    if ending in ("reload", "crash-and-removal"):
        ledd.configure("")
    if ending == "reload":
        ledd.ledc("reload")
    if ending.startswith("crash"):
        ledd.start()
    if ending in ("layer", "crash"):
        ledd.light("leds").stop()
    until(lambda: [led.state() for led in leds], before)
    until(lambda: os.listdir(run[1] / "borrowed"), [])
    assert "not everything" not in ledd.log()


def test_settings_go_back_in_the_order_that_the_kernel_needs(board):
    colors = dict(multi_index="red green", multi_intensity="1 2")
    netdev = Led(board, "wan", "netdev", brightness=255, led_current=5, **colors, **NETDEV)
    pattern = Led(board, "glow", "pattern", repeat=1, pattern="0 5 9 5")
    oneshot = Led(board, "once", "oneshot", brightness=255, delay_on=7)
    ledd = board.start(borrowed("wan glow once"))
    ledd.light("leds").play("solid")
    until(lambda: oneshot.writes(), ["trigger=none", "brightness=255"])
    (netdev.folder / "led_current").write_text("9\n")
    ledd.stop()
    assert netdev.writes()[-9:] == [
        "brightness=0",
        "multi_intensity=1 2",
        "trigger=netdev",
        "device_name=wan",
        "uevent=change",
        "interval=100",
        "link=0",
        "rx=1",
        "link_1000=1",
    ]
    assert pattern.writes()[-3:] == ["trigger=pattern", "repeat=1", "pattern=0 5 9 5"]
    assert oneshot.writes()[-2:] == ["trigger=oneshot", "delay_on=7"]


@pytest.mark.parametrize(
    "trigger, last", [("mmc0", "trigger=mmc0"), ("default-on", "brightness=7")]
)
def test_an_event_trigger_is_left_to_show_its_present_state(board, trigger, last):
    led = Led(board, "charging", trigger, brightness=7)
    ledd = board.start(borrowed("charging"))
    ledd.light("leds").play("solid")
    until(led.trigger, "none")
    ledd.stop()
    assert led.writes()[-1] == last


def test_each_led_is_borrowed_only_while_a_layer_lies_on_it(board):
    act, power = Led(board, "ACT", "mmc0", 1), Led(board, "PWR", "default-on", 1, brightness=1)
    ledd = board.start(borrowed("ACT PWR"))
    light = ledd.light("leds")
    settle(ledd)
    assert light.get("Triggers") == {"ACT": "mmc0", "PWR": "default-on"}
    assert not act.writes()

    # Black is a layer too, and needs no change of any level.
    light.play("solid", color="black", pixels="0")
    until(lambda: light.get("Triggers"), {"PWR": "default-on"})
    until(act.trigger, "none")
    light.stop()
    until(act.trigger, "mmc0")
    assert "mmc0" in ledd.ledc("status").stdout

    # What is saved is the trigger of the moment.
    light.play("solid", pixels="0")
    until(lambda: act["brightness"], "1")
    act.set_trigger("heartbeat")
    light.stop()
    ledd.stop()
    assert act.trigger() == "heartbeat"
    assert not power.writes()


@pytest.mark.parametrize("meanwhile", ["nothing", "layer", "crash", "stop"])
def test_access_to_a_triggers_files_may_come_late(board, run, meanwhile):
    led, other = Led(board, "slow", "timer", delay_on=100), Led(board, "other")
    before = led.state()
    led.mark(".late")
    ledd = board.start(borrowed("slow") + borrowed("other", "other"), *run)
    ledd.light("leds").play("solid")
    until(led.trigger, "none")
    ledd.light("leds").stop()
    until(led.trigger, "timer")
    ledd.light("other").play("solid")
    until(lambda: other["brightness"], "255")
    assert led["delay_on"] == "500"

    if meanwhile == "layer":
        ledd.light("leds").play("solid")
        until(led.trigger, "none")
        ledd.light("leds").stop()
        until(led.trigger, "timer")
    elif meanwhile == "crash":
        ledd.kill()
        ledd.start()
        # The end of the layer may not have been saved yet.
        ledd.light("leds").stop()
    elif meanwhile == "stop":
        ledd.process.terminate()
        until(lambda: other["brightness"], "0")
    # Like udev, for each change of trigger: one may still be on its way.
    until(lambda: led.grant() or led.state(), before)
    if meanwhile == "stop":
        assert ledd.process.wait() == 0


def test_a_trigger_survives_a_crash_without_borrow(board, run):
    led, lit = Led(board, "User LED", "timer", delay_off=7), Led(board, "User LED 2", brightness=9)
    before = led.state()
    ledd = board.start(section("leds", "sysfs", leds='"User LED" "User LED 2"'), *run)
    until(lambda: (led.trigger(), lit["brightness"]), ("none", "0"))
    ledd.kill()
    (run[1] / "borrowed" / "junk").write_text("led\0/etc\0held\0\0")
    ledd.start()
    settle(ledd)
    ledd.stop()
    assert led.state() == before and lit["brightness"] == "0"
    assert "junk: not the saved state" in ledd.log()


def test_an_led_left_lit_gets_its_trigger_from_the_next_ledd(board, run):
    led = Led(board, "ACT", "timer", delay_on=1)
    before = led.state()
    ledd = board.start("[daemon]\non-stop = keep\n" + borrowed("ACT"), *run)
    ledd.light("leds").play("solid")
    ledd.stop()
    assert (led.trigger(), led["brightness"]) == ("none", "255")
    ledd.start()
    ledd.light("leds").stop()
    until(led.state, before)


@pytest.mark.parametrize("color, level", [("white", "255"), ("black", "0")])
def test_a_trigger_that_comes_back_is_cleared_at_the_next_refresh(board, color, level):
    led = Led(board, "ACT", "mmc0")
    ledd = board.start(borrowed("ACT", refresh="50ms"))
    ledd.light("leds").play("solid", color=color)
    until(lambda: led.writes()[:2], ["trigger=none", f"brightness={level}"])
    led.unplug()
    led = Led(board, "ACT", "heartbeat")
    until(lambda: (led.trigger(), led["brightness"]), ("none", level))


def test_an_led_that_vanishes_leaves_no_other_lit(board):
    gone, stays = Led(board, "gone"), Led(board, "stays", "mmc0")
    ledd = board.start(borrowed("gone stays"))
    ledd.light("leds").play("solid")
    until(lambda: stays["brightness"], "255")
    gone.unplug()
    ledd.light("leds").play("solid", color="black")
    assert "'gone'" in until(lambda: "unknown" in (e := failure(ledd.device("leds"))) and e)
    until(lambda: (stays.trigger(), stays["brightness"]), ("mmc0", "0"))


def test_an_led_that_is_not_yet_granted_is_left_alone_until_it_is(board, run):
    led = Led(board, "new", "timer")
    (led.folder / "brightness").chmod(0o444)
    ledd = board.start(borrowed("new"), *run)
    ledd.light("leds").play("solid")
    assert "udev rules" in failure(ledd.device("leds"))
    assert not led.writes() and not (run[1] / "borrowed").exists()
    led.grant()
    until(lambda: led["brightness"], "255")


def test_the_member_of_a_group_says_so_and_the_others_are_given_back(board):
    Led(board, "l:r1").mark(".held")
    other = Led(board, "other", "mmc0")
    ledd = board.start(section("leds", "sysfs", leds="l:r1 other"))
    assert "name the group" in failure(ledd.device("leds"))
    assert other.trigger() == "none"
    ledd.stop()
    assert other.trigger() == "mmc0" and "not everything" not in ledd.log()


@pytest.mark.parametrize(
    "attributes, channels, expected",
    [
        (dict(multi_index="blue green red"), "bgr", "0 56 255"),
        (dict(multi_index="red green blue", max_brightness=1), "rgb", "1 1 0"),
        (
            dict(multi_index="red green blue", max_brightness=4, multi_max_intensity="50 100 50"),
            "rgb",
            "50 22 0",
        ),
        (dict(multi_index="rgb rgb rgb rgb"), None, " ".join([str(0xFF3800)] * 4)),
        (dict(multi_index="rgb " * 12), None, " ".join(["255 56 0"] * 4)),
    ],
)
def test_orange_is_orange(board, attributes, channels, expected):
    led = Led(board, "lamp", multi_intensity="0", **attributes)
    light = f"[light leds]\nchannels = {channels}\noutputs = leds:1-3\n" if channels else ""
    ledd = board.start(borrowed("lamp") + light)
    ledd.light("leds").play("solid", color="#ff8000")
    until(lambda: (led["multi_intensity"], led["brightness"]), (expected, led["max_brightness"]))


def test_leds_share_a_thread_with_those_of_the_same_device(board):
    leds = [Led(board, f"led{i}", parent="pad" if i == 0 else "gpio-leds") for i in range(30)]
    ledd = board.start("".join(borrowed(f"led{i}", f"led{i}") for i in range(30)))
    ledd.ledc("set", "all", "white")
    until(lambda: {led["brightness"] for led in leds}, {"255"})
    tasks = f"/proc/{ledd.process.pid}/task"
    names = [open(f"{tasks}/{task}/comm").read() for task in os.listdir(tasks)]
    assert names.count("ledd-bus\n") == 2
