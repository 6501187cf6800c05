"""Each product in conf/products, through its day: on simulated chips, and on discovered LEDs."""

import re
import shlex
import time

import pytest
from board import fill
from clients import running
from fake_logind import Logind
from harness import SOURCE, until
from machines import leds

PRODUCTS = SOURCE / "conf" / "products"
DARK = "000000"
PORTS = {"wan": "wan", "lan-1": "lan1", "lan-2": "lan2", "lan-3": "lan3", "lan-4": "lan4"}
# Segments a to g.
GLYPHS = {
    "abcdef": "0",
    "bc": "1",
    "abdeg": "2",
    "abcdg": "3",
    "bcfg": "4",
    "acdfg": "5",
    "acdefg": "6",
    "abc": "7",
    "abcdefg": "8",
    "abcdfg": "9",
    "cdefg": "b",
    "cdeg": "o",
    "defg": "t",
    "abfg": "°",
    "adef": "C",
    "def": "L",
    "adefg": "E",
    "ceg": "n",
    "bcdeg": "d",
    "cefg": "h",
    "": " ",
}


def read(product):
    """The product with quick transitions, and a boot that lasts until the test ends it."""
    text = (PRODUCTS / f"{product}.conf").read_text()
    text = re.sub(r"^transition = .*", "transition = 50ms", text, flags=re.M)
    return re.sub(r"^(\[scene boot.*\n(?:.+\n)*?timeout = ).*", r"\g<1>1h", text, flags=re.M)


def without_hardware(product):
    return read(product).partition("# THE HARDWARE")[0]


def do(ledd, *commands):
    for command in commands:
        assert "warning" not in ledd.ledc(*shlex.split(command)).stderr


def sense(ledd, readings):
    """Override every sensor, so that neither this machine nor the hour has a say."""
    names = {sensor["name"][1] for sensor in ledd.manager.get("Sensors")}
    assert names - {variable["name"][1] for variable in ledd.manager.get("Variables")} == set(
        readings
    )
    for name, value in readings.items():
        ledd.manager.call("OverrideSensor", "ss", name, value)


def rgb(pixel):
    return tuple(bytes.fromhex(pixel))


def lead(light, pixel=0):
    return max(rgb(light.pixels()[pixel]))


def shows(light, *colors):
    """Wait until the whole light has shown each of the colours in turn."""
    for color in colors:
        until(lambda: set(light.pixels()), {color})


def shows_like(light, test):
    until(lambda: all(test(*rgb(pixel)) for pixel in light.pixels()))


def bright_red(r, g, b):
    return r > 200 and g == b == 0


def bright_orange(r, g, b):
    return r > 200 and r / 3 < g < r / 1.8 and b == 0


def test_handheld(start):
    ledd = start(read("handheld"))
    left, right, chip = ledd.light("left"), ledd.light("right"), ledd.device("left-stick")
    sense(ledd, {"battery": "60%", "charging": "no", "backlight": "100%"})
    shows(right, "0070ff")

    do(ledd, "variable theme breathing", "variable speed 1s")
    until(lambda: lead(left) > 220 and lead(right) < 110)
    until(lambda: lead(right) > 220 and lead(left) < 110)

    do(ledd, "variable theme plain", "variable accent blue")
    assert "breathing" not in ledd.manager.get("ActiveScenes")
    blue = ["3", "6", "9", "12"]
    until(chip.lit, dict.fromkeys(blue, 0.5))  # max-current is 50%
    do(ledd, "sensor backlight 20%")
    until(chip.lit, dict.fromkeys(blue, 0.1))
    do(ledd, "sensor backlight 0%")
    until(chip.lit, {})

    do(ledd, "sensor battery 24%")
    assert "low-battery" not in left.names()
    do(ledd, "variable warn-below 25%")
    shows_like(right, bright_orange)
    do(ledd, "sensor battery 4%")
    shows_like(right, bright_red)

    do(ledd, "sensor backlight 100%", "sensor battery 50%", "sensor charging yes")
    full, empty = "00ff30", "003008"
    until(left.pixels, [full, full, empty, empty])
    until(right.pixels, [full, empty, empty, full])
    do(ledd, "sensor charging no")
    shows(left, "0000ff")


def test_the_handhelds_theme_is_back_after_a_reboot(start, folder):
    ledd = start(read("handheld"), "--state-dir", folder)
    do(ledd, "variable theme aurora", "variable accent teal", "variable speed 1min")
    ledd.stop()
    ledd.start()
    sense(ledd, {"battery": "60%", "charging": "no", "backlight": "100%"})
    layer = next(layer for layer in ledd.light("left").layers() if layer["name"] == "aurora")
    assert (layer["color"], layer["period"]) == (0x008080, 60000)
    for theme in "breathing", "sparkle", "off":
        do(ledd, f"variable theme {theme}")
    shows(ledd.light("left"), DARK)


def test_the_handheld_sleeps_with_a_light_only_while_it_charges(start, bus):
    logind = Logind(bus)
    ledd = start(read("handheld"))
    logind.grant_lock()
    chip = ledd.device("right-stick")
    sense(ledd, {"battery": "60%", "charging": "yes", "backlight": "0%"})
    logind.sleep()
    red_and_green = {str(n) for n in range(1, 13) if n % 3}
    until(lambda: set(chip.lit()), red_and_green)

    logind.wake()
    do(ledd, "sensor charging no", "sensor backlight 100%")
    until(lambda: "3" in chip.lit())
    logind.sleep()
    until(chip.lit, {})
    logind.close()


def brightest(light):
    sums = [sum(rgb(pixel)) for pixel in light.pixels()]
    return sums.index(max(sums))


def test_speaker(start):
    ledd = start(read("speaker"))
    ring, chip = ledd.light("ring"), ledd.device("pixels")
    sense(ledd, {"time": "12:00"})
    assert "boot" in ring.names()
    until(lambda: brightest(ring), 3)

    do(ledd, "scene wake rotate=120 timeout=0")
    until(lambda: ring.pixels()[3:6], ["00aaff", "00ffff", "00aaff"])
    do(ledd, "scene listen rotate=270 timeout=0")
    until(lambda: ring.pixels()[9], "00ffff")
    until(lambda: rgb(ring.pixels()[7])[1] > 150)
    do(ledd, "scene think timeout=0")
    until(lambda: brightest(ring), 2)
    until(lambda: brightest(ring), 6)
    do(ledd, "scene speak")
    shows_like(ring, lambda r, g, b: r == 0 and g > 150 and b > 220)
    assert ring.names() == ["speak"]
    do(ledd, "scene speak off")

    def arc(length):
        return ["ffffff"] * length + ["202020"] * (12 - length)

    do(ledd, "scene volume value=25% timeout=0")
    until(ring.pixels, arc(3))
    do(ledd, "scene volume value=100% timeout=0 glide=1h transition=0")
    assert ring.pixels()[:3] + ring.pixels()[6:] == arc(3)[:9]
    do(ledd, "scene mute", "scene volume value=75% timeout=0")
    until(ring.pixels, ["c00000" if n in (3, 9) else c for n, c in enumerate(arc(9))])
    do(ledd, "scene mute off", "scene volume value=75%")
    shows(ring, DARK)

    do(ledd, "scene timer")
    until(lambda: ring.pixels()[:9], ["00e060"] * 9)
    do(ledd, "scene timer off", "variable timer 1s", "scene timer --wait")
    shows(ring, DARK)

    with running(ledd.bus, "variable", "level", "-") as feeder:
        feeder.stdin.write(b"100 \n")
        until(lambda: ring.pixels()[::11], ["00ff00", "ff0000"])
        feeder.stdin.write(b"50 \n")
        until(lambda: ring.pixels()[5:7], ["e8ff00", DARK])
        feeder.finish()
    until(ring.names, [])

    do(ledd, "scene wake timeout=0", "sensor time 23:00")
    until(lambda: chip.lit().get("1.3"), 0.1)
    do(ledd, "scene alarm")
    shows_like(ring, bright_orange)
    do(ledd, "scene alarm off", "sensor time 07:00")
    until(lambda: chip.lit().get("1.3"), 1)


def panel(chip):
    """What the ET6224R of tv-box.conf shows: the digits, and the outputs of the fifth grid."""
    lit = chip.lit()
    digits = ("".join(s for n, s in enumerate("abcdefg", 1) if f"{d}.{n}" in lit) for d in "1234")
    names = enumerate(["colon", "lan", "wlan", "usb", "alarm"], 1)
    return "".join(GLYPHS.get(d, "?") for d in digits), {s for n, s in names if f"5.{n}" in lit}


QUIET_BOX = {
    "time": "12:00",
    "temperature": "50",
    "link:eth0": "no",
    "link:wlan0": "no",
    "disk:sda": "no",
}


def test_tv_box(start):
    ledd = start(read("tv-box"), env={"TZ": "UTC"})
    chip = ledd.device("front")

    def shows_the_time(*icons):
        until(lambda: panel(chip) == (time.strftime("%H%M", time.gmtime()), set(icons)))

    sense(ledd, QUIET_BOX)
    until(lambda: panel(chip), ("boot", set()))
    do(ledd, "scene boot timeout=50ms")
    shows_the_time("colon")
    shows_the_time()

    do(ledd, "sensor link:eth0 yes", "scene volume text=24 timeout=0", "sensor disk:sda yes")
    until(lambda: panel(chip), ("  24", {"lan", "usb"}))
    until(lambda: panel(chip), ("  24", {"lan"}))
    do(ledd, "sensor disk:sda no", "sensor link:eth0 no", "sensor link:wlan0 yes")
    do(ledd, "scene title text=Lotto repeat=0")
    until(lambda: panel(chip), ("  Lo", {"wlan"}))
    do(ledd, "scene title text=Lotto speed=50")
    shows_the_time("wlan")

    day = chip.lit()["5.3"]
    do(ledd, "sensor time 22:00")
    until(lambda: 0 < chip.lit()["5.3"] < day / 5)
    do(ledd, "sensor temperature 86")
    until(lambda: panel(chip), ("86°C", {"wlan", "alarm"}))
    until(lambda: chip.lit()["1.1"], day)
    do(ledd, "sensor temperature 77")
    shows_the_time("wlan")


QUIET_ROUTER = {"time": "12:00", "failed-units": "0"} | {
    f"{kind}:{interface}": "no" for kind in ("link", "traffic") for interface in PORTS.values()
}


def test_router(start):
    ledd = start(read("router"))
    status, chip = ledd.light("status"), ledd.device("panel")
    sense(ledd, QUIET_ROUTER)
    do(ledd, "scene booting")  # which a real link called wan would have ended
    shows_like(status, lambda r, g, b: r == g == b > 100)

    do(ledd, "sensor link:wan yes")
    lit = {"2": 1, "4": 1}
    until(chip.lit, lit)
    for output, interface in enumerate(list(PORTS.values())[1:], 5):
        do(ledd, f"sensor link:{interface} yes")
        lit[str(output)] = 1
        until(chip.lit, lit)
    for output, interface in enumerate(PORTS.values(), 4):
        do(ledd, f"sensor traffic:{interface} yes")
        until(lambda: set(lit) - set(chip.lit()), {str(output)})
        until(chip.lit, lit)
        do(ledd, f"sensor traffic:{interface} no")

    do(ledd, "sensor traffic:wan yes", "sensor time 23:00")
    until(chip.lit, {})

    do(ledd, "sensor link:wan no")
    shows(status, "ff8000", DARK)
    do(ledd, "sensor failed-units 1")
    until(chip.lit, {"1": 1})
    do(ledd, "scene find-me")
    until(chip.lit, {"3": 1})
    until(chip.lit, dict.fromkeys("45678", 1))

    do(ledd, "scene updating")
    shows_like(status, lambda r, g, b: r == 0 and b > 2 * g > 100)
    assert status.names()[0] == "updating"

    do(ledd, "scene find-me off", "scene updating off", "sensor failed-units 0")
    do(ledd, "sensor link:wan yes", "sensor time 06:00")
    until(chip.lit, lit)


def test_appliance(start):
    ledd = start(read("appliance").replace("delay = 2s", "delay = 300ms"))
    chip, keypad = ledd.device("panel"), ledd.device("keypad")

    def digits():
        return panel(chip)[0]

    def icons():
        return {output for output, level in chip.lit().items() if output[0] == "7" and level > 0.1}

    do(ledd, "variable length 90.9min", "variable locked yes", "variable step wash")
    until(digits, "1h30")
    until(icons, {"7.1", "7.4"})
    countdown = ledd.light("display").layers()[0]
    do(ledd, "variable step spin")
    until(icons, {"7.3", "7.4"})
    assert ledd.light("display").layers()[0]["id"] == countdown["id"]

    do(ledd, "variable fault 21")
    until(digits, " E21")
    do(ledd, "variable fault 0", "variable length 1s")
    until(digits, " 000")
    until(lambda: "6.10" in chip.lit())
    do(ledd, "variable step done", "variable locked no")
    until(digits, " End")
    until(icons, set())

    do(ledd, "sensor key:play yes")
    until(lambda: set(keypad.lit()), {"1.1"})
    do(ledd, "sensor key:select yes")
    until(lambda: len(chip.lit()), 4 * 7 + 1 + 10 + 5)
    do(ledd, "sensor key:select no")
    until(digits, " End")


def discover(board, product):
    ledd = board.start(without_hardware(product))
    assert "warning" not in ledd.log().replace("warning: cannot delay", "")
    return ledd


def brightness(found):
    return [int(led["brightness"]) for led in found]


def test_the_handheld_on_discovered_leds(board):
    found = {
        f"{side}:{color}": leds(board, " ".join(f"{side}:{color}{n}" for n in range(1, 5)))
        for side in "lr"
        for color in "rgb"
    }
    fill(board.root / "sys/class/power_supply/bat", type="Battery", capacity=50, status="Charging")
    discover(board, "handheld")
    until(lambda: [level == 255 for level in brightness(found["l:g"])], [1, 1, 0, 0])
    until(lambda: [level == 255 for level in brightness(found["r:g"])], [1, 0, 0, 1])


def test_the_speaker_on_discovered_leds(board):
    ring = [board.led(f"rgb:ring-{n}", colors="red green blue") for n in range(12)]
    ledd = discover(board, "speaker")
    do(ledd, "sensor time 12:00", "scene wake rotate=300 timeout=0")
    until(lambda: [n for n in range(12) if ring[n]["multi_intensity"] == "0 255 255"], [10])


def test_the_tv_box_on_a_discovered_display(board):
    display = board.led("display", 8)
    fill(display.folder, message="", num_chars=4, map_seg7="x" * 127)
    icons = {n: board.led(f"display::{n}", 1) for n in ("colon", "lan", "wlan", "usb", "alarm")}
    ledd = discover(board, "tv-box")
    sense(ledd, QUIET_BOX | {"link:eth0": "yes"})
    do(ledd, "scene boot off")
    for colon in "1", "0":
        until(lambda: [icons[n]["brightness"] for n in ("colon", "lan", "wlan")], [colon, "1", "0"])
    until(lambda: display["brightness"], "8")
    do(ledd, "sensor time 23:00")
    until(lambda: display["brightness"], "1")


@pytest.mark.parametrize("lamp", ["red:status green:status blue:status", "green:power"])
def test_the_router_on_discovered_leds_whose_ports_the_kernel_runs(board, lamp):
    status = leds(board, lamp, max_brightness=1)
    ports = [board.led(f"green:{name}", 1, trigger="timer") for name in PORTS]
    text = re.sub(
        r"^\[scene .*-(link|traffic)\]\nwhen = link:.*\n(.+\n)*",
        "",
        without_hardware("router"),
        flags=re.M,
    )
    ledd = board.start(text + ("[group status]\nlights = power\n" if "power" in lamp else ""))

    def taken():
        return [
            port["trigger"].split()[0] in ("none", "[none]") and "[timer]" not in port["trigger"]
            for port in ports
        ]

    sense(ledd, {"time": "12:00", "failed-units": "0", "link:wan": "yes"})
    until(lambda: brightness(status), [int("green" in name) for name in lamp.split()])
    until(taken, [False] * 5)
    do(ledd, "sensor time 23:00")
    until(taken, [True] * 5)
    until(lambda: any(brightness(status + ports)), False)
    do(ledd, "sensor failed-units 2")
    until(lambda: brightness(status)[0], 1)
    do(ledd, "sensor time 06:00")
    until(taken, [False] * 5)
