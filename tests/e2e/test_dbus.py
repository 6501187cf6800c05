"""The three interfaces, as a program with no library meets them."""

import os
import subprocess
from xml.etree import ElementTree

import pytest
from harness import LEDD, NAME, ROOT, SOURCE, STICK, CallError, Client, options, plain, until
from jeepney.low_level import Endianness

SCENES = """
[scene alarm]
priority = 80
play = status blink color=red
play = side-bar solid color=red pixels=2
"""


@pytest.fixture
def ledd(start):
    return start(STICK + SCENES)


def members(node, name):
    """An interface's members in a form that can be compared."""
    interface = node.find(f"interface[@name='{name}']")
    return {
        (member.tag, member.get("name")): (member.attrib, [child.attrib for child in member])
        for member in interface
    }


def test_installed_xml_equals_introspection(ledd):
    if b"libbasu" in LEDD.read_bytes():
        pytest.skip("basu gives arguments no names")
    for target in ledd.manager, ledd.light("status"), ledd.device("stick"):
        live = target.call("Introspect", interface="org.freedesktop.DBus.Introspectable")
        installed = ElementTree.parse(SOURCE / "conf" / f"{target.interface}.xml").getroot()
        assert members(ElementTree.fromstring(live), target.interface) == members(
            installed, target.interface
        )


def test_object_manager_lists_everything(ledd):
    objects = ledd.manager.call("GetManagedObjects", interface="org.freedesktop.DBus.ObjectManager")
    assert set(objects) == {
        f"{ROOT}/light/status",
        f"{ROOT}/light/side_bar",
        f"{ROOT}/device/stick",
    }
    assert plain(objects[f"{ROOT}/light/side_bar"][f"{NAME}.Light"]) == {
        "Name": "side-bar",
        "Shape": "strip",
        "Width": 3,
        "Height": 1,
        "PixelCount": 3,
        "Channels": "rgb",
        "Devices": ["stick"],
        "Brightness": 1.0,
        "Layers": [],
        "Fading": [],
        "Colons": [],
        "Dimmable": True,
        "Effects": [
            e for e in ledd.manager.get("Effects") if e not in ("text", "clock", "countdown")
        ],
        "Triggers": {},
    }


def test_busctl_and_gdbus_need_no_library(ledd):
    def run(*command):
        subprocess.run(command, env=ledd.env, check=True, capture_output=True)

    path, interface = f"{ROOT}/light/status", f"{NAME}.Light"
    run(
        "busctl",
        "--user",
        "call",
        NAME,
        path,
        interface,
        *"Play sa{sv} solid 1 color s red".split(),
    )
    until(ledd.device("stick").lit, {"1": 1})
    gdbus = ["gdbus", "call", "--session", "-d", NAME, "-o", path, "-m", f"{interface}.Play"]
    run(*gdbus, "solid", "{'color': <0x0000ff>, 'opacity': <1.0>}")
    until(ledd.device("stick").lit, {"3": 1})


@pytest.mark.parametrize("signature", "ynqiuxt")
def test_any_integer_type_is_an_integer(ledd, signature):
    ledd.light("status").play("blink", period=(signature, 200), priority=(signature, 7))
    (layer,) = ledd.light("status").layers()
    assert (layer["period"], layer["priority"], layer["summary"]) == (200, 7, "period=200ms")


def test_one_integer_is_the_duration_of_all_frames(ledd):
    status = ledd.light("status")
    status.play("frames", data="ff0000 0000ff", durations=("i", 3600000), repeat="1")
    assert 3600000 < status.layers()[0]["remaining"] <= 7200000


@pytest.mark.parametrize("order", Endianness)
def test_arrays_come_in_either_byte_order(ledd, order):
    status = ledd.light("status")

    def call(*arguments):
        message = status.message(*arguments)
        message.header.endianness = order
        return ledd.send(message)

    call("SetPixels", "aya{sv}", b"\1\2\3", options(name="a"))
    assert (status.pixels(), status.names()) == (["010203"], ["a"])
    frames = options(data=("ay", b"abcdef"), durations=("au", [3600000, 1]), repeat=("u", 1))
    call("Play", "sa{sv}", "frames", frames)
    assert status.pixels() == ["616263"]
    assert 3000000 < status.layers()[0]["remaining"] <= 3600001
    with pytest.raises(CallError, match="LimitsExceeded"):
        call("SetPixels", "aya{sv}", bytes(5 << 20), {})


def test_zero_has_no_sign(ledd):
    ledd.manager.set("Brightness", "d", -0.0)
    assert ledd.ledc("brightness").stdout == "0%\n"
    ledd.light("status").play("solid", opacity=("d", -0.0))
    assert ledd.light("status").layers()[0]["summary"] == "opacity=0%"


@pytest.mark.parametrize(
    "effect, given, words",
    [
        ("breath", {}, ["'breath'", "'breathe'"]),
        ("solid", {"colr": "red"}, ["'colr'", "'color'"]),
        ("solid", {"color": "gren"}, ["'gren'", "'green'"]),
        ("solid", {"period": "1s"}, ["'period'"]),
        ("solid", {"color": ("i", -1)}, ["color", "0xRRGGBB"]),
        ("solid", {"color": ("(ii)", (1, 2))}, ["color", "(ii)"]),
        ("solid", {"opacity": ("d", float("nan"))}, ["opacity"]),
        ("frames", {"data": "ff0000", "durations": ("as", ["1"])}, ["durations", "'as'"]),
        ("frames", {"data": "ff0000", "durations": ("i", -1)}, ["durations", "-1"]),
        ("solid", {"opacity": "40"}, ["40%"]),
        ("solid", {"priority": ("t", 2**64 - 1)}, ["priority", "100"]),
        ("solid", {"timeout": ("x", -5)}, ["timeout"]),
        ("solid", {"pixels": "1"}, ["pixels"]),
        ("solid", {"name": "a\033[2Jb"}, ["a?[2Jb"]),
        ("solid", {"color": "red", "COLOR": "blue"}, ["twice"]),
        ("solid", {"bind": "yes", "persist": "yes"}, ["bind", "persist"]),
        ("é" * 5000, {}, ["unknown effect"]),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_input_is_named_and_changes_nothing(ledd, effect, given, words):
    status = ledd.light("status")
    status.play("solid", color="blue")
    before = status.layers()
    with pytest.raises(CallError) as refusal:
        status.play(effect, **given)
    assert refusal.value.name == "InvalidArgs"
    assert all(word in refusal.value.message for word in words), refusal.value.message
    assert status.layers() == before


def test_unknown_objects_name_the_nearest(ledd):
    assert ledd.light("STATUS").get("Name") == "status"
    with pytest.raises(CallError, match="UnknownObject.*did you mean 'status'"):
        ledd.light("stauts").pixels()


def test_manager_plays_on_all_lights_or_none(ledd):
    with pytest.raises(CallError, match="InvalidArgs.*'nope'"):
        ledd.manager.call("Play", "assa{sv}", ["status", "nope"], "solid", {})
    assert ledd.light("status").layers() == []
    answer = ledd.manager.call("PlayLayers", "assa{sv}", ["status", "all"], "solid", {})
    assert [plain(layer)["light"] for layer in answer] == ["status", "side-bar"]


def test_brightness_is_checked_signalled_and_applied(ledd):
    status = ledd.light("status")
    status.play("solid", color="red")
    for bad in -0.1, 1.5, float("nan"):
        with pytest.raises(CallError, match="InvalidArgs"):
            status.set("Brightness", "d", bad)
    with ledd.signals("PropertiesChanged", ROOT) as signal:
        status.set("Brightness", "d", 0.5)
        ledd.manager.set("Brightness", "d", 0.5)
        assert signal()[1] == {"Brightness": ("d", 0.5)}
    until(ledd.device("stick").lit, {"1": 0.25})


def test_a_layer_that_starts_to_fade_is_announced(ledd):
    status = ledd.light("status")
    status.play("solid", name="slow", transition="1h")
    with ledd.signals("PropertiesChanged", status.path) as signal:
        status.stop("slow")
        changed = until(lambda: (changed := plain(signal()[1]))["Layers"] == [] and changed)
    assert [plain(layer)["name"] for layer in changed["Fading"]] == ["slow"]


def test_the_answer_says_why_a_layer_is_hidden(ledd):
    status = ledd.light("status")
    assert "hidden" not in status.play("solid", name="top", priority="90")
    assert "'top'" in status.play("solid")["hidden"]
    status.stop("top")
    status.set("Brightness", "d", 0)
    assert "brightness is 0" in status.play("blink")["hidden"]


def test_layers_name_their_owner(ledd):
    ledd.light("status").play("solid", timeout="1h")
    (layer,) = ledd.light("status").layers()
    assert (layer["pid"], layer["uid"]) == (os.getpid(), os.getuid())
    assert layer["program"] == open("/proc/self/comm").read().strip()
    assert layer["name"] == "temporary" and 3_000_000 < layer["remaining"] <= 3_600_000


def test_every_ending_has_its_reason(ledd):
    status = ledd.light("status")
    with ledd.signals("LayerEnded") as ended:
        first = status.play("solid")
        second = status.play("blink")
        assert ended() == (first["id"], "default", "replaced")
        status.stop()
        assert ended() == (second["id"], "default", "stopped")
        assert status.play("solid", timeout="0.001ms")["name"] == "temporary"
        assert ended()[1:] == ("temporary", "finished")


def test_a_bound_layer_leaves_with_its_client(ledd, bus):
    ledd.light("status").play("solid", color="blue")
    with ledd.signals("LayerEnded") as ended:
        client = Client(bus)
        layer = client.light("status").play("solid", color="red", bind=("b", True))
        until(ledd.device("stick").lit, {"1": 1})
        client.close()
        assert ended() == (layer["id"], layer["name"], "disconnected")
        until(ledd.device("stick").lit, {"3": 1})

        # One that has gone before ledd even reads its call.
        client = Client(bus)
        call = client.light("status").message("Play", "sa{sv}", "solid", options(bind="yes"))
        client.connection.send(call)
        client.close()
        assert ended()[2] == "disconnected"


def test_scenes_start_whole_or_not_at_all(ledd):
    with pytest.raises(CallError, match="InvalidArgs"):
        ledd.manager.call("Activate", "sa{sv}", "alarm", options(pixels="1"))
    assert ledd.light("side-bar").layers() == []

    with ledd.signals("PropertiesChanged", ROOT) as signal:
        ledd.manager.call("Activate", "sa{sv}", "alarm", options(timeout="1h"))
        assert signal()[1] == {"ActiveScenes": ("as", ["alarm"])}
        (layer,) = ledd.light("status").layers()
        assert (layer["name"], layer["priority"], layer["timeout"]) == ("alarm", 80, 3_600_000)
        ledd.manager.call("Deactivate", "s", "alarm")
        assert signal()[1] == {"ActiveScenes": ("as", [])}


def test_pixels_of_both_depths(ledd):
    bar = ledd.light("side-bar")
    bar.call("SetPixels", "aya{sv}", bytes.fromhex("ff0000 00ff00 010203"), {})
    assert bar.pixels() == ["ff0000", "00ff00", "010203"]
    bar.call("SetPixels", "aya{sv}", bytes.fromhex("00ff 0000 ff00") * 3, options(depth="16"))
    assert bar.pixels() == ["fe0001"] * 3
    with pytest.raises(CallError, match="InvalidArgs.*9"):
        bar.call("SetPixels", "aya{sv}", bytes(18), {})


def test_the_same_picture_again_sends_nothing(start):
    ledd = start(STICK.replace("bus = 1", "bus = 1\nrefresh = off"))
    stick = ledd.device("stick")
    ledd.light("status").play("solid", color="red")
    until(lambda: stick.get("Statistics")["frames"], 2)
    before = stick.get("Statistics")["bytes"]
    for _ in range(20):
        ledd.light("status").play("solid", color="red")
    assert stick.get("Statistics")["bytes"] == before


def test_identify_lights_one_output_until_the_caller_leaves(ledd, bus):
    ledd.light("status").play("solid")
    client = Client(bus)
    with pytest.raises(CallError, match="InvalidArgs.*12"):
        client.device("stick").call("Identify", "s", "13")
    client.device("stick").call("Identify", "s", "7")
    until(ledd.device("stick").lit, {"7": 1})
    client.close()
    until(ledd.device("stick").lit, {"1": 1, "2": 1, "3": 1})


def test_diagnose_names_used_outputs_only(start):
    ledd = start(
        STICK
        + "[device grid]\ndriver = htr3229\nbus = 2\nsim-open = 1.5 9.9\nsim-short = 1.1\n"
        + "[light row]\ndevice = grid\nchannels = rgb\noutputs = 1.1-6\n"
    )
    faults = [("1.1", "short", "row", 0), ("1.5", "open", "row", 1)]
    assert ledd.device("grid").call("Diagnose") == faults
    assert ledd.device("grid").get("State") == "idle"
    with pytest.raises(CallError, match="NotSupported.*htr3212"):
        ledd.device("stick").call("Diagnose")


def test_effects_describe_their_options(ledd):
    assert set(ledd.manager.get("EffectHelp")) == set(ledd.manager.get("Effects"))
    described = {
        o["name"]: o for o in map(plain, ledd.manager.call("DescribeEffect", "s", "blink"))
    }
    assert (described["period"]["type"], described["period"]["default"]) == ("duration", "1s")
    assert described["priority"]["scope"] == "layer"


def test_a_scenes_further_layers_take_no_other_scenes_name(start):
    line = "play = status solid\n"
    ledd = start(f"{STICK}[scene warn]\n{line * 2}[scene warn-2]\n{line}")
    for scene in "warn", "warn-2":
        ledd.manager.call("Activate", "sa{sv}", scene, {})
    assert ledd.light("status").names() == ["warn-2", "warn-3", "warn"]
