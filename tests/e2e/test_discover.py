"""What ledd --discover makes of the LEDs and the device trees of different machines."""

import random

import pytest
from board import fill, section
from machines import AMBER, BLUE, GREEN, PORTS, RED, Found, Pad, attach, give_node, leds, node
from machines import port_led, run, stick_chip


def rgb(red, green, blue):
    return dict(red=red, green=green, blue=blue)


def test_single_leds_become_stick_rings_by_side_letter_and_number(board):
    leds(board, " ".join(f"{s}:{c}{n}" for s in "lr" for c in "rgb" for n in range(1, 13)))
    found = Found(board)
    assert found.names == ["left", "right"]
    for name in found.names:
        assert found.shape(name) == "ring" and found.device(name)["borrow"] == "yes"
        wanted = [rgb(*(f"{name[0]}:{c}{n}" for c in "rgb")) for n in range(1, 13)]
        assert found.pixels(name) == wanted


@pytest.mark.parametrize("scheme", ["rgb:l{}", "left:stick:{}", "multicolor:left-ring-{}"])
def test_multicolour_leds_become_a_ring_and_red_is_red(board, scheme):
    names = [scheme.format(n) for n in range(4)]
    leds(board, " ".join(names), colors="blue green red")
    found = Found(board)
    assert found.names == ["left"] and found.shape("left") == "ring"
    assert found.pixels("left") == [rgb(f"{n}[2]", f"{n}[1]", f"{n}[0]") for n in names]


def test_a_group_is_driven_and_not_the_members_that_its_node_lists(board):
    for phandle, led in enumerate(leds(board, "one two three four"), 1):
        give_node(board, led, f"leds/led-{phandle}", phandle=phandle)
    board.led("rgb:status", colors="blue green red")
    group = node(board, "group", compatible="leds-group-multicolor", leds=[3, 2, 1])
    attach(board, "class/leds/rgb:status/device", group)
    found = Found(board)
    assert found.names == ["four", "status"]
    assert found.left_alone == dict.fromkeys(
        ["one", "two", "three"], "a member of the group rgb:status"
    )


@pytest.mark.parametrize(
    "scheme, colors", [("{}", "RGBW"), ("lp5523:{}", "rgbw"), ("pwr_{}", "rgbw")]
)
def test_a_w_beside_the_three_letters_is_white(board, scheme, colors):
    names = [scheme.format(letter) for letter in colors]
    leds(board, " ".join(names))
    found = Found(board)
    assert [found.pixels(name) for name in found.names] == [[dict(rgb(*names[:3]), white=names[3])]]


def test_without_a_tree_names_show_the_members_of_a_group(board):
    leds(board, "red:indicator green:indicator blue:indicator")
    board.led("rgb:indicator", colors="blue green red")
    found = Found(board)
    assert found.names == ["indicator"] and found.device("indicator")["leds"] == "rgb:indicator/3"
    assert Found(board, found.text).names == []


def test_the_colour_in_the_tree_wins_over_the_name(board):
    for led, color in zip(leds(board, "l:r1 l:g1 l:b1"), [BLUE, GREEN, RED]):
        give_node(board, led, f"leds/led-{color}", color=color)
    assert Found(board).pixels("l-1") == [rgb("l:b1", "l:g1", "l:r1")]


@pytest.mark.parametrize("colors", ["rgb " * 4, "rgb " * 12, "red green blue " * 4])
def test_zones_of_one_led_become_two_rings(board, colors):
    board.led("maker:rgb:joystick_rings", colors=colors.strip())
    found = Found(board)
    zones = [rgb(*(f"maker:rgb:joystick_rings[{i + c}]" for c in range(3))) for i in (0, 3, 6, 9)]
    assert {name: (found.shape(name), found.pixels(name)) for name in found.names} == {
        "left": ("ring", zones[:2]),
        "right": ("ring", zones[2:]),
    }


@pytest.mark.parametrize(
    "name, scheme",
    [
        ("indicator", "{}:indicator"),
        ("indicator", "{}"),
        ("status", "status:{}"),
        ("status", "board:{}:status"),
        ("status", "status_{}"),
        ("led-rgb", "led:rgb_{}"),
        ("indicator", "0005:054C:09CC.0002:{}"),
    ],
)
def test_three_colours_make_one_lamp(board, name, scheme):
    names = [scheme.format(color) for color in ("red", "green", "blue")]
    leds(board, " ".join(names))
    found = Found(board)
    assert found.names == [name] and found.pixels(name) == [rgb(*names)]


def test_a_router_has_lamps_of_two_colours_and_no_ring(board):
    leds(board, "power:blue power:orange green:wan amber:wan green:lan-1 green:lan-2 green:lan-3")
    leds(board, "red:usb green:usb blue:usb yellow:usb green:wlan-2ghz")
    leds(board, "rgb:port-1 rgb:port-2 rgb:port-3 rgb:all", colors="red green blue")
    found = Found(board)
    assert sorted(found.names) == [
        *("all-2", "lan-1", "lan-2", "lan-3", "port-1", "port-2", "port-3", "power"),
        *("usb", "usb-yellow", "wan", "wlan-2ghz"),
    ]
    assert {found.shape(name) for name in found.names} == {"single"}
    assert found.pixels("power") == [{"blue": "power:blue", "orange": "power:orange"}]
    assert found.pixels("wan") == [{"green": "green:wan", "amber": "amber:wan"}]


def test_a_multicolour_led_may_have_any_colours(board):
    board.led("fan-state", colors="white yellow red")
    board.led("multicolor:charging", colors="amber white blue green red")
    found = Found(board)
    name = "multicolor:charging"
    assert found.pixels("charging") == [
        {color: f"{name}[{i}]" for i, color in enumerate("amber white blue green red".split())}
    ]
    assert found.pixels("fan-state") == [
        {"white": "fan-state[0]", "yellow": "fan-state[1]", "red": "fan-state[2]"}
    ]


def test_a_gamepad_has_a_bar_and_a_row(board):
    Pad(board, 17)
    found = Found(board)
    assert found.names == ["indicator", "player"] and found.shape("player") == "strip"
    assert found.pixels("player") == [f"input17:white:player-{n}" for n in range(1, 6)]


def test_what_has_another_job_is_listed_with_the_reason(board):
    reasons = {
        "lock key": "input3::capslock input3::numlock input3::compose platform::fnlock",
        "mute": "platform::micmute hda::mute",
        "keyboard": "tpacpi::kbd_backlight rgb:kbd_backlight input3::misc",
        "radio": "phy0-led mt76-phy1 ath9k-phy0 asus-wireless::airplane",
        "flash": "white:flash led:torch_0",
        "buzzer": "usr-buzzer vibrator",
        "switch": "lcd-pwr oled-power usb-vbus-en usb:power led:switch_0 fan0 apu2:simswap",
        "power switch": "usbpower router:usbpwr2 LCDPower",
        "no lamp": "mmc0 mmc1:: default-on",
        "backlight": "lcd-backlight",
        "network card": "enp2s0-1::lan",
    }
    leds(board, " ".join(reasons.values()))
    leds(board, "ACT PWR green:mmc0 blue:phy0 sys-pwr-led tpacpi::standby nas:power")
    fill(board.led("white:rear").folder, flash_strobe=0)
    fill(board.led("green:key").folder, trigger="none [kbd-capslock] timer")
    reasons["flash"] += " white:rear"
    reasons["lock key"] += " green:key"
    found = Found(board)
    assert sorted(found.names) == [
        "act",
        "mmc0",
        "nas-power",
        "phy0",
        "pwr",
        "standby",
        "sys-pwr-led",
    ]
    for reason, names in reasons.items():
        for name in names.split():
            assert reason in found.left_alone[name], name


def test_a_lamp_that_tells_of_a_switch_is_no_switch(board):
    lamps = "PowerLED pwrled ledPower fan0-fault fan_led relay-status power-supply-fault"
    leds(board, lamps)
    found = Found(board)
    assert found.left_alone == {} and len(found.names) == len(lamps.split())


@pytest.mark.parametrize(
    "name",
    "usb-pwron hddpower wifi_pwren modem-pwrkey gps_nrst BT_WAKEUP hubresetout sel_dc_usb "
    "bmc_ready_noled watchdog dimmed led_level rear-usb-power lcd-bl".split(),
)
def test_a_switch_is_left_alone_however_it_is_spelled(board, name):
    leds(board, f"{name} green:lcd")
    found = Found(board)
    assert found.names == ["lcd"] and list(found.left_alone) == [name]


def test_a_place_or_a_neighbour_shows_a_lamp(board):
    leds(board, "front-power rear-power box:powerg poweron box:lan:red box:lan:bl")
    give_node(board, board.led("aux-pwr"), "leds/aux", **{"linux,default-trigger": "heartbeat"})
    found = Found(board)
    assert found.left_alone == {} and len(found.names) == 7


@pytest.mark.parametrize("neighbours, is_lamp", [("green:wan red:wan", False), ("wan lan", True)])
def test_on_from_the_boot_and_unlike_its_neighbours_is_a_supply(board, neighbours, is_lamp):
    leds(board, neighbours + " green:lan red:lan" * (not is_lamp))
    for name in "modem", "status", "front_led":
        give_node(board, board.led(name), f"leds/{name}", default_state="on")
    found = Found(board)
    assert {"status", "front-led"} <= set(found.names) and ("modem" in found.names) == is_lamp


def test_labels_win_where_the_tree_gives_one_colour_twice(board):
    for led in leds(board, "green:power amber:power"):
        give_node(board, led, f"leds/{led.folder.name}", color=AMBER)
    assert Found(board).pixels("power") == [{"green": "green:power", "amber": "amber:power"}]


@pytest.mark.parametrize("kind", PORTS)
def test_an_led_that_the_hardware_blinks_is_left_alone(board, kind):
    port_led(board, "mdio:01:green:lan", kind)
    port_led(board, "mdio:02:green:lan", kind, trigger="timer")
    port_led(board, "mdio:02:amber:lan", kind)
    found = Found(board)
    assert found.names == ["mdio-02-lan"] and found.pixels("mdio-02-lan") == ["mdio:02:green:lan"]
    assert sorted(found.left_alone) == ["mdio:01:green:lan", "mdio:02:amber:lan"]

    by_hand = run(board, section("lan", "sysfs", leds="mdio:01:green:lan"), "--check")
    assert by_hand.returncode == 0
    assert "given.conf:3: warning: " in by_hand.stderr and "Ethernet port" in by_hand.stderr


def test_the_lamp_for_a_usb_port_is_the_boards_own(board):
    leds(board, "usb:blue green:usb")
    assert Found(board).pixels("usb") == [{"green": "green:usb", "blue": "usb:blue"}]


def test_what_the_configuration_has_stays_its_own(board):
    leds(board, "green:power red:alarm blue:wifi blue:net white:mine offered")
    config = section("wifi", "sysfs", leds="red:alarm white:mine")
    config += "[light power]\noutputs = wifi:1\nkernel-led = offered\n[group net]\nlights = power\n"
    assert sorted(Found(board, config).names) == ["net-blue", "power-green", "wifi-blue"]


def test_lights_that_want_one_name_are_told_apart(board):
    leds(board, "dock::power laptop::power green:status")
    board.led("rgb:status", colors="red green blue")
    assert sorted(Found(board).names) == ["dock-power", "laptop-power", "status", "status-green"]


@pytest.mark.parametrize("order", [("green:user", "green:user_1"), ("green:user_1", "green:user")])
def test_names_do_not_depend_on_the_order_of_probing(board, order):
    for name, device in zip(order, ["first", "second"]):
        fill(board.root / "sys/devices" / device)
        (board.led(name).folder / "device").symlink_to(board.root / "sys/devices" / device)
    found = Found(board)
    assert found.pixels("user") + found.pixels("user-1") == list(order)


def test_odd_names_stay_text(board):
    usable = ["User LED", "a ; b # c", "x,y=z", "it's", '7" panel', "[z]", "ünï", "long-" * 12]
    for name in [*usable, "two\n[daemon]", "bell\x1b[2J", "\udcff"]:
        board.led(name)
    found = Found(board)
    assert sorted(found.pixels(name)[0] for name in found.names) == sorted(usable)
    assert "user-led" in found.names
    assert sorted(found.left_alone) == ["?", "bell?[2J", "two?[daemon]"]


def test_any_mix_of_names_loads_and_no_led_is_lost_or_used_twice(board):
    generator = random.Random(1)
    words = "red green blue white amber lime rgb l r g b left ring player all led input4 1 2 3"
    names = set()
    while len(names) < 120:
        parts = generator.choices([*words.split(), ""], k=generator.randint(1, 4))
        names.add("".join(part + generator.choice("::-_ ") for part in parts)[:-1].strip() or "x")
    for name in sorted(names):
        colors = generator.choices("red green blue rgb white amber lime ir".split(), k=4)
        board.led(name, colors=" ".join(colors) if generator.random() < 0.2 else None)
    found = Found(board)
    pixels = [pixel for light in found.names for pixel in found.pixels(light)]
    outputs = [o for p in pixels for o in (p.values() if type(p) is dict else [p]) if o]
    assert len(outputs) == len(set(outputs))
    assert {output.partition("[")[0] for output in outputs} == names - set(found.left_alone)


def test_more_leds_than_a_configuration_can_hold(board):
    leds(board, " ".join(f"green:port-{n}" for n in range(1026)))
    found = Found(board)
    assert len(found.names) == 1024 and "green:port-1025 is left out" in found.text


def test_nothing_found_says_where_it_looked_and_what_to_do(board):
    board.led("input0::capslock")
    found = Found(board)
    assert found.names == [] and "input0::capslock" in found.left_alone
    assert "/sys/class/leds: 1 LED," in found.text and "write a [device] section" in found.text


def test_a_broken_configuration_is_reported(board):
    board.led("ACT")
    result = run(board, "[nonsense]\n", "--discover")
    assert result.returncode == 1 and "given.conf:1" in result.stderr


def display(board, name="display"):
    fill(board.led(name, 8).folder, message="", num_chars=4, map_seg7="x" * 127)


def test_a_display_has_its_colon_and_icons_and_its_led_is_no_light(board):
    display(board)
    leds(board, "display::colon display::lan display::power green:lan", max_brightness=1)
    found = Found(board)
    assert sorted(found.names) == ["display", "display-lan", "lan", "power"]
    assert found.device("power") == {
        "driver": "linedisp",
        "display": "display",
        "digits": "4",
        "icons": "display::colon display::lan display::power",
        "borrow": "yes",
    }
    assert found.light("display") == dict(
        device="display", shape="digits", outputs="1-4.1-7", colon="5.1"
    )
    assert found.light("power")["outputs"] == "5.3"
    assert Found(board, found.text).names == []


def test_a_display_under_its_chip_is_found_unless_it_has_no_segments(board):
    devices = board.root / "sys/bus/i2c/devices"
    fill(devices / "1-0070/linedisp.1", message="", map_seg7="x" * 127)
    fill(devices / "1-0071/linedisp.0", message="")
    found = Found(board)
    assert found.names == ["display"] and found.device("display")["display"] == "1-0070"
    assert "no segments" in found.left_alone["1-0071"]
    assert Found(board, section("mine", "linedisp", display="linedisp.1")).names == []


def gpio_controller(board, cells=2):
    board.controller(4)
    pins = node(board, "pins", phandle=7, **{"#gpio-cells": cells})
    attach(board, "bus/gpio/devices/gpiochip4", pins)


def test_chips_without_a_driver_are_printed(board):
    gpio_controller(board)
    node(board, "supply", phandle=8)
    stick_chip(board, 3, "l", sdb_gpios=[7, 55, 0])
    stick_chip(board, 12, "r", sdb_gpios=[7, 56, 0], vdd_supply=8)
    fill(board.root / "sys/bus/i2c/devices/3-003c", waiting_for_supplier=1)
    fill(board.root / "sys/bus/i2c/devices/12-003c", waiting_for_supplier=0)
    found = Found(board)
    assert found.names == ["left", "right"] and found.shape("right") == "ring"
    assert found.device("right") == {
        "driver": "htr3212",
        "bus": "/dev/i2c-12",
        "address": "0x3c",
        "enable-gpio": "gpiochip4:56",
        "max-current": "50%",
    }
    assert found.pixels("right") == [rgb(n + 2, n + 1, n) for n in (1, 4, 7, 10)]
    assert found.text.count("may have no power") == found.text.count("may yet give it") == 1


@pytest.mark.parametrize(
    "compatible, address, keys",
    [
        ("nxp,pca9685-pwm", 0x41, {"driver": "pca9685", "address": "0x41"}),
        ("holtek,ht16k33", 0x70, {"driver": "ht16k33", "address": "0x70"}),
        (
            "issi,is31fl3731",
            0x74,
            {"driver": "is31fl3731", "address": "0x74", "enable-gpio": "gpiochip4:5"},
        ),
        ("fdhisi,fd650\0titanmec,tm1650", 0x24, {"driver": "fd650"}),
        ("wxicore,aip650", 0x24, {"driver": "aip650"}),
    ],
)
def test_a_common_chip_gets_only_the_keys_that_it_takes(board, compatible, address, keys):
    gpio_controller(board)
    chip = node(board, "i2c/chip", compatible=compatible, enable_gpios=[7, 5, 0])
    attach(board, f"bus/i2c/devices/1-{address:04x}", chip)
    found = Found(board)
    (name,) = found.sections.sections()
    assert dict(found.sections[name]) == dict(keys, bus="/dev/i2c-1")
    assert Found(board, found.text).sections.sections() == []


def test_the_leds_of_a_pca9685_are_those_that_name_it(board):
    properties = {"#pwm-cells": 2, "invert": [], "open-drain": []}
    chip = node(board, "i2c/pwm", compatible="nxp,pca9685-pwm", phandle=9, **properties)
    attach(board, "bus/i2c/devices/1-0040", chip)
    node(board, "leds", compatible="pwm-leds")
    node(board, "leds/led-0", label="green:power", pwms=[9, 0, 1000000])
    node(board, "leds/led-1", label="blue:wifi", pwms=[9, 15, 1000000])
    node(board, "leds/led-2", label="red:other", pwms=[8, 1, 1000000])
    node(board, "fan", compatible="pwm-fan", pwms=[9, 3, 1000000])
    found = Found(board)
    assert {name: found.pixels(name) for name in found.names} == {"power": [0], "wifi": [15]}
    device = found.device("power")
    assert (device["active-low"], device["open-drain"]) == ("yes", "yes")
    assert "motors" in found.text


@pytest.mark.parametrize(
    "invert, first, second, active_low, names",
    [
        (False, "property", "flag", "yes", ["a", "b"]),
        (True, "property", "property", None, ["a", "b"]),
        (False, "property and flag", "", None, ["a", "b"]),
        (False, "", "property", None, ["a"]),
    ],
)
def test_the_leds_of_a_pca9685_tell_their_polarity(board, invert, first, second, active_low, names):
    properties = {"#pwm-cells": 3, **({"invert": []} if invert else {})}
    chip = node(board, "i2c/pwm", compatible="nxp,pca9685-pwm", phandle=9, **properties)
    attach(board, "bus/i2c/devices/1-0040", chip)
    node(board, "leds", compatible="pwm-leds")
    for output, (name, how) in enumerate([("a", first), ("b", second)]):
        keys = {"active-low": []} if "property" in how else {}
        pwms = [9, output, 1000000, int("flag" in how)]
        node(board, f"leds/{name}", label=f"green:{name}", pwms=pwms, **keys)
    found = Found(board)
    assert sorted(found.names) == names
    assert found.device("a").get("active-low") == active_low
    assert ("differ in polarity" in found.text) == (len(names) == 1)


def test_groups_over_such_a_chip_give_the_order_of_its_lamps(board):
    stick_chip(board, compatible="maker,newer\0issi,is31fl3236")
    for number, first in enumerate([310, 301, 304, 307], 1):
        keys = dict(function="l", function_enumerator=number, leds=[first, first + 1, first + 2])
        node(board, f"group-{number}", compatible="leds-group-multicolor", color=9, **keys)
    found = Found(board)
    assert found.device("left")["driver"] == "is31fl3236"
    assert found.pixels("left") == [rgb(n + 2, n + 1, n) for n in (10, 1, 4, 7)]


@pytest.mark.parametrize("chip", ["issi,is31fl3235", "issi,is31fl3236", "heroic,htr3236"])
def test_a_twin_gets_half_current_or_a_word_that_it_cannot(board, chip):
    stick_chip(board, compatible=chip)
    found = Found(board)
    limit = found.device("left").get("max-current")
    assert (limit, "full current" in found.text) == (
        ("50%", False) if "issi" in chip else (None, True)
    )


@pytest.mark.parametrize(
    "cells, line, enable, note",
    [
        (3, [7, 2, 5, 0], "gpiochip4:69", ""),
        (2, [7, 5, 1], None, "inverted"),
        (2, [9, 5, 0], None, "not found"),
        (2, [7], None, "not found"),
    ],
)
def test_the_enable_line(board, cells, line, enable, note):
    gpio_controller(board, cells)
    stick_chip(board, sdb_gpios=line)
    found = Found(board)
    assert found.device("left").get("enable-gpio") == enable and note in found.text


def test_a_chip_is_not_printed_if_it_is_held_configured_or_impossible(board):
    board.bus(4, "Sticks")
    stick_chip(board, 3)
    (board.root / "sys/bus/i2c/devices/3-003c/driver").symlink_to("../../drivers/htr3212")
    stick_chip(board, 4)
    stick_chip(board, 5, address=0x20)
    stick_chip(board, 6, compatible="maker,gpio")
    found = Found(board, section("mine", "htr3212", bus="Sticks"))
    assert found.sections.sections() == []
    assert "0x20 on /dev/i2c-5 is left alone" in found.text
