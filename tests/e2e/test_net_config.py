"""net.conf and the command line of ledd-net."""

import re
import subprocess

import pytest
from harness import PATIENCE, SOURCE, WRAPPER
from network import LEDD_NET, has_mqtt, needs_net

pytestmark = needs_net


def ledd_net(*arguments, status=0):
    command = [*WRAPPER, LEDD_NET, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == status, result.stderr
    return result


@pytest.fixture
def check(folder):
    def run(text, *arguments, encoding="utf-8", **keywords):
        (folder / "net.conf").write_text(text, encoding)
        return ledd_net(*arguments, "--check", "--config", folder / "net.conf", **keywords)

    return run


def test_the_defaults(check):
    text = "[mqtt]\nhost = ha\nlights = a, b\n[DDP tv]\nlights = a\n[e131 desk]\nlights = b\n"
    output = re.sub(" +", " ", check(text.replace("\n", "\r\n"), encoding="utf-16").stdout)
    mqtt, tv, desk = re.split(r"^(?=\w)", output, flags=re.M)[1:]
    assert "broker ha port 1883, without TLS" in mqtt and "priority 20\n lights a b\n" in mqtt
    assert re.search(r"id [0-9a-f]{12}\n discovery-prefix homeassistant", mqtt)
    common = "first-channel 1\n priority 25\n timeout 2.5s\n linear yes\n"
    assert "listen 127.0.0.1 port 4048" in tv and common in tv
    assert "listen 127.0.0.1 port 5568" in desk and common in desk
    assert "universe 1\n universe-size 510\n multicast no" in desk
    assert "port 8883, with TLS" in check(f"[mqtt]\nhost = ha\nca-file = {__file__}").stdout


def test_the_installed_file_exposes_nothing(check):
    text = (SOURCE / "conf" / "net.conf").read_text()
    assert check(text).stdout == "nothing is exposed\n"
    assert "no [ddp NAME] or [e131 NAME]" in check(text, "pixels", status=1).stderr
    reason = "no [mqtt] section" if has_mqtt() else "built without MQTT"
    assert reason in check(text, "mqtt", status=1).stderr
    # The password file of the example is no business of `pixels`.
    assert "e131 desk" in check(re.sub(r"^#(?=\S)", "", text, flags=re.M), "pixels").stdout


def test_drop_ins_apply(check, folder):
    (folder / "net.conf.d").mkdir()
    (folder / "net.conf.d" / "lan.conf").write_text(
        "[ddp tv]\nlisten = ::\nallow = fd00::/8 1.2.3.4"
    )
    assert "fd00::/8 1.2.3.4\n" in check("[ddp tv]\nlights = a").stdout


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("[light a]", 1, "unknown section 'light'"),
        ("host = a", 1, "before any section"),
        ("[ddp]", 1, "needs a name"),
        ("[ddp a]\nport = 1", 1, "'lights' is missing"),
        ("[ddp a]\nlights = ,", 2, "no name"),
        ("[ddp a]\nlights = a\n  b/c", 3, "'b/c' is not a name"),
        ("[ddp a]\nlights = a\nuniverse = 1", 3, "unknown key 'universe'"),
        ("[ddp a]\nlights = a\nport = 65536", 3, "out of range"),
        ("[ddp a]\nlights = a\nlisten = pi.local", 3, "not an IP address"),
        ("[ddp a]\nlights = a\nlisten = 0.0.0.0", 3, "'allow' is missing"),
        ("[ddp a]\nlights = a\nlisten = ::", 3, "'allow' is missing"),
        ("[ddp a]\nlights = a\nallow = 10.0.0.1\n  10.0.0.0/33", 4, "0 to 32"),
        ("[ddp a]\nlights = a\nallow = 10.0.0.0/", 3, "0 to 32"),
        (f"[ddp {'a' * 29}]\nlights = a", 1, "too long"),
        ("[ddp a]\nlights = a\n[e131 b]\nlights = a\nport = 4048", 5, "[ddp a] has port 4048"),
        ("[e131 a]\nlights = a\nlisten = 239.255.0.1", 3, "multicast = yes"),
        ("[e131 a]\nlights = a\nuniverse = 64000", 3, "out of range"),
        ("[e131 a]\nlights = a\nuniverse-size = 513", 3, "out of range"),
        ("[e131 a]\nlights = a\nfirst-channel = 511", 3, "past the 510 channels"),
        ("[mqtt]\nlights = a", 1, "'host' is missing"),
        ("[mqtt]\nhost = mqtt://me:sesame@ha", 2, "only the broker's name"),
        ("[mqtt]\nhost = ha:1883", 2, "only the broker's name"),
        ("[mqtt]\nhost = ha\npassword = sesame", 3, "password-file"),
        ("[mqtt]\nhost = ha\npassword-file = /dev/null", 3, "'user' is missing"),
        ("[mqtt]\nhost = ha\nuser = me\npassword-file = sesame", 4, "No such file"),
        ("[mqtt]\nhost = ha\nuser = me\npassword-file = /dev/null", 4, "first line"),
        ("[mqtt]\nhost = ha\nca-file = /", 3, "cannot read"),
        ("[mqtt]\nhost = ha\nid = a/b", 3, "may have only"),
        ("[mqtt]\nhost = ha\ndiscovery-prefix = a/+", 3, "without + or #"),
        ("[mqtt]\nhost = ha\npriority = 95", 3, "0 to 94"),
    ],
)
def test_a_mistake_has_its_line(check, folder, text, line, cause):
    message = check(text, status=1).stderr
    assert message.startswith(f"{folder}/net.conf:{line}: ") and cause in message
    assert "sesame" not in message


def test_likely_mistakes_are_warned_of(check, folder):
    (folder / "secret").write_text("sesame")
    (folder / "secret").chmod(0o644)
    text = f"[mqtt]\nhost = ha\nuser = me\npassword-file = {folder}/secret\n"
    warnings = check(text + "[ddp a]\nlights = a\ntimeout = 3").stderr
    assert re.findall(r"net.conf:(\d): warning", warnings) == ["4", "1", "7"]


@pytest.mark.parametrize(
    "allow, warned", [("192.168.1.0/24", True), ("10.0.0.1 127.0.0.2", False), ("0.0.0.0/0", False)]
)
def test_allow_without_listen_is_warned_of(check, allow, warned):
    warnings = check(f"[ddp a]\nlights = a\nallow = {allow}").stderr
    assert ("net.conf:3: warning: allow: other machines cannot reach" in warnings) == warned


@pytest.mark.parametrize("arguments", [[], ["both"], ["mqtt", "pixels"], ["pixels", "--config"]])
def test_wrong_usage(arguments):
    assert "see ledd-net --help" in ledd_net(*arguments, status=2).stderr
