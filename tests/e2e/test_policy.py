"""The installed bus policy, on a private bus that is as closed as the system bus.

Only that bus is told, through nss_wrapper, which user and group the tests are.
"""

import os

import pytest
from harness import NAME, PROPERTIES, SOURCE, Bus, CallError, Client, options
from jeepney import HeaderFields
from jeepney.bus_messages import message_bus

CONFIG = """
    [device stick]
    driver = htr3229
    bus = 1
    [variable quiet]
    type = switch
    [scene alarm]
    play = stick blink
    [scene low]
    when = battery < 15%
    play = stick blink
"""

BUS = """<busconfig>
  <listen>unix:tmpdir=/tmp</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow user="*"/>
    <allow receive_sender="*"/>
    <allow send_type="signal"/>
    <allow send_type="method_return" send_requested_reply="true"/>
    <allow send_type="error" send_requested_reply="true"/>
    <allow send_destination="org.freedesktop.DBus"/>
    {own}
  </policy>
  <include>{policy}.conf</include>
  <include>{policy}.net.conf</include>
</busconfig>"""


@pytest.fixture
def bus(folder, role, own, monkeypatch):
    def number(name, ours):
        return ours if name == role else 60000 + len(name) * 256 + ord(name[0])

    users = ["root", "ledd", "leds", "ledd-net", "outsider"]
    uid, gid = os.getuid(), os.getgid()
    (folder / "passwd").write_text(
        "".join(f"{name}:x:{number(name, uid)}:{number(name, gid)}::/:/\n" for name in users)
    )
    (folder / "group").write_text("".join(f"{name}:x:{number(name, gid)}:\n" for name in users))
    config = folder / "bus.conf"
    config.write_text(BUS.format(own=own, policy=SOURCE / "conf" / NAME))

    with monkeypatch.context() as patch:
        patch.setenv("LD_PRELOAD", "libnss_wrapper.so")
        patch.setenv("NSS_WRAPPER_PASSWD", str(folder / "passwd"))
        patch.setenv("NSS_WRAPPER_GROUP", str(folder / "group"))
        private = Bus(folder, config)
    del private.env["LD_PRELOAD"]
    yield private
    private.close()


@pytest.fixture
def own():
    """The daemon runs as whoever calls it here, so everyone is let own the name."""
    return f'<allow own="{NAME}"/>'


def allowed(call, answer=None):
    """`answer` is the error that ledd itself gives, if the call is one that cannot succeed."""
    try:
        call()
    except CallError as error:
        assert error.name in ("AccessDenied", answer), error
        return error.name == answer
    return True


def changes(daemon):
    """Each way to change something, with whether the bus lets it through."""
    manager, light, device = daemon.manager, daemon.light("stick"), daemon.device("stick")
    unnamed = light.message("Play", "sa{sv}", "solid", {})
    del unnamed.header.fields[HeaderFields.interface]
    calls = {
        "Manager.Play": lambda: manager.call("Play", "assa{sv}", ["all"], "solid", {}),
        "PlayLayers": lambda: manager.call("PlayLayers", "assa{sv}", ["all"], "solid", {}),
        "Activate": lambda: manager.call("Activate", "sa{sv}", "alarm", {}),
        "Deactivate": lambda: manager.call("Deactivate", "s", "alarm"),
        "Reload": lambda: manager.call("Reload"),
        "Manager.Brightness": lambda: manager.set("Brightness", "d", 0.5),
        "Manager.StepBrightness": lambda: manager.call("StepBrightness", "d", 0.1),
        "Manager.ResetBrightness": lambda: manager.call("ResetBrightness"),
        "OverrideSensor": lambda: manager.call("OverrideSensor", "ss", "battery", "50%"),
        "SetVariable": lambda: manager.call("SetVariable", "ss", "quiet", "yes"),
        "StepVariable": lambda: manager.call("StepVariable", "s", "quiet"),
        "ResetVariable": lambda: manager.call("ResetVariable", "s", "quiet"),
        "HoldVariable": lambda: manager.call("HoldVariable", "ss", "quiet", "no"),
        "ReleaseVariable": lambda: manager.call("ReleaseVariable", "s", "quiet"),
        "Light.StepBrightness": lambda: light.call("StepBrightness", "d", 0.1),
        "Light.ResetBrightness": lambda: light.call("ResetBrightness"),
        "Light.Play": lambda: light.play("solid"),
        "SetPixels": lambda: light.call("SetPixels", "aya{sv}", bytes(405), {}),
        "OpenStream": lambda: light.call("OpenStream", "a{sv}", options()).close(),
        "Stop": light.stop,
        "Light.Brightness": lambda: light.set("Brightness", "d", 0.5),
        "Diagnose": lambda: device.call("Diagnose"),
        "Reset": lambda: device.call("Reset"),
        "Identify": lambda: device.call("Identify", "s", ""),
    }
    results = {name: allowed(call) for name, call in calls.items()}
    results["OpenFrames"] = allowed(lambda: device.call("OpenFrames"), "NotSupported")
    results["ResumeScene"] = allowed(
        lambda: manager.call("ResumeScene", "s", "alarm"), "InvalidArgs"
    )
    results["no interface"] = allowed(lambda: daemon.send(unnamed), "UnknownObject")
    return results


@pytest.mark.parametrize("role", ["root", "leds"])
def test_root_and_the_group_may_change_everything(start):
    assert all(changes(start(CONFIG)).values())


@pytest.mark.parametrize("role, expected", [("outsider", []), ("ledd", ["Reload"])])
def test_others_may_not(start, expected):
    assert [name for name, passed in changes(start(CONFIG)).items() if passed] == expected


@pytest.mark.parametrize("role", ["ledd-net"])
def test_the_network_bridge_may_make_only_its_own_calls(start):
    passed = {name for name, passed in changes(start(CONFIG)).items() if passed}
    assert passed == set("PlayLayers Stop OpenStream Activate Deactivate SetVariable".split())


@pytest.mark.parametrize("role", ["outsider"])
def test_anyone_may_look(start):
    daemon = start(CONFIG)
    manager, light = daemon.manager, daemon.light("stick")
    manager.call("Ping", interface="org.freedesktop.DBus.Peer")
    assert NAME in manager.call("Introspect", interface="org.freedesktop.DBus.Introspectable")
    assert "Layers" in light.call("GetAll", "s", light.interface, interface=PROPERTIES)
    assert light.get("Name") == "stick"
    assert len(daemon.device("stick").call("GetOutputs")) == 135
    for verb in (
        ["list"],
        ["status"],
        ["effects", "blink"],
        ["get", "stick"],
        ["brightness"],
        ["sensor"],
    ):
        assert daemon.ledc(*verb).stdout


@pytest.mark.parametrize("role", ["outsider"])
def test_a_refused_ledc_names_the_group(start):
    assert "group 'leds'" in start(CONFIG).ledc("set", "stick", "red", status=1).stderr


@pytest.mark.parametrize("own", [""])
@pytest.mark.parametrize(
    "role, expected", [("root", True), ("ledd", True), ("leds", False), ("outsider", False)]
)
def test_who_may_own_the_name(bus, expected):
    client = Client(bus)
    assert allowed(lambda: client.send(message_bus.RequestName(NAME))) == expected
    client.close()
