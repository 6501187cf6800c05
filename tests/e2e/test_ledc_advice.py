"""What people type first: it works, or ledc says what would."""

import os
import shlex

import pytest
from clients import CONFIG, ledc


@pytest.fixture
def daemon(start):
    return start(CONFIG + "[variable theme]\nchoices = plain aurora\n")


def test_natural_spellings_work(daemon):
    for command, pixel in [
        ("on status", "ffffff"),
        ("toggle status", "000000"),
        ("toggle status", "ffffff"),
        ("set status 0", "000000"),
        ("set status 1", "ffffff"),
        ("set status 0 0 255", "0000ff"),
        ("set status priority=50 colour=red", "ff0000"),
        ("toggle status color=blue", "000000"),
        ("--user toggle status color=blue", "0000ff"),
        ("play status blink red period=1h", "ff0000"),
        ("play status blink light blue period=1h", "add8e6"),
        ("play status blink 00ff00 period=1h", "00ff00"),
        ("toggle status", "000000"),
    ]:
        assert daemon.ledc(*command.split()).stderr == "", command
        assert daemon.light("status").pixels() == [pixel], command
    assert daemon.ledc("get", "status", "power-led").stdout == (
        "status: #000000\npower-led: #000000\n"
    )
    assert daemon.ledc("-V").stdout == daemon.ledc("--version").stdout
    daemon.ledc("text", "panel", "-V")
    assert daemon.light("panel").layers()[0]["text"] == "-V"


def test_toggle_looks_at_its_own_layer_and_keeps_lights_together(daemon):
    daemon.ledc("scene", "alarm")
    daemon.ledc("toggle", "status")
    assert daemon.light("status").layers()[1]["color"] == 0xFFFFFF
    daemon.ledc("toggle", "status,power-led")
    assert daemon.light("status").layers()[1]["color"] == 0
    assert daemon.light("power-led").pixels() == ["000000"]
    for pixel in "ffffff", "000000":
        daemon.ledc("toggle", "status", "name=torch", "priority=90")
        assert daemon.light("status").pixels() == [pixel]


def test_the_sign_of_a_step(daemon):
    for word, level in ("30%-", "70%"), ("10%+", "80%"), ("0.5-", "30%"):
        daemon.ledc("brightness", word)
        assert daemon.ledc("brightness").stdout == level + "\n"
    for word, advice in ("-10", "-10%"), ("+10", "+10%"), ("10-", "-10%"):
        assert f"as in {advice}" in daemon.ledc("brightness", word, status=1).stderr


def test_a_mistake_gets_a_command_that_works(daemon):
    daemon.ledc("set", "pair", "red", "name=mine")
    for command, status, meant in [
        ("blink status", 2, "play status blink"),
        ("wink status period=2s --wait", 2, None),
        ("red status", 2, "set status red"),
        ("pair off", 2, "off pair"),
        ("pair '#ff0000'", 2, "set pair '#ff0000'"),
        ("alarm", 2, "scene alarm"),
        ("show", 2, "status"),
        ("scenes --session", 2, "list --session"),
        ("play blink status", 1, "play status blink"),
        ("set red status", 1, "set status red"),
        ("set status=1", 2, "set status 1"),
        ("set status blink", 1, "play status blink"),
        ("play status red", 1, "set status red"),
        ("play alarm", 2, "scene alarm"),
        ("stop alarm", 1, "scene alarm off"),
        ("stop mine", 1, "stop all mine"),
        ("brightness 50% pair", 1, "brightness pair 50%"),
        ("diagnose panel", 1, "diagnose grid"),
        ("set grid red", 1, "set panel red"),
        ("play status blink count=3 duty=10%", 1, "play status blink repeat=3 duty=10%"),
        ("set status red duration=1s", 1, "set status red timeout=1s"),
        ("scene alarm duration=1s", 1, "scene alarm timeout=1s"),
        ("play status blink freq=2", 1, "play status blink period=2Hz"),
        ("set status red blink=yes", 1, "play status blink red"),
        ("set status blink=yes", 2, "play status blink"),
        ("play pair spin count=3 duration=1s", 1, "play pair spin repeat=3 timeout=1s"),
        ("status on", 1, "on status"),
        ("theme aurora", 2, "variable theme aurora"),
        ("set theme plain", 1, "variable theme plain"),
        ("scan", 2, "list"),
        ("flash status", 2, "play status blink"),
        ("play status pulse period=1s", 1, "play status breathe period=1s"),
        ("set status red blink", 2, "play status blink red"),
        ("play status red blink repeat=2", 2, "play status blink red repeat=2"),
        ("play status blink interval=1s", 1, "play status blink period=1s"),
        ("dim pair 10%", 2, "play pair dim level=10%"),
        ("play panel countdown 5min", 2, "play panel countdown from=5min"),
        ("play panel text Hello", 2, "text panel Hello"),
        ("set brightness 50%", 1, "brightness 50%"),
        ("get brightness", 1, "brightness"),
        ("set status brightness 50%", 1, "brightness status 50%"),
        ("set status red brightness=50%", 1, "brightness status 50%"),
        ("enable status", 2, "on status"),
        ("start alarm", 2, "scene alarm"),
        ("cancel alarm", 2, "scene alarm off"),
        ("scene start alarm timeout=1s", 2, "scene alarm timeout=1s"),
        ("scene off alarm", 2, "scene alarm off"),
        ("scene alarm stop", 2, "scene alarm off"),
        ("scene list", 1, "list"),
        ("list effects", 2, "effects"),
        ("effects stream", 1, "stream --help"),
        ("variable set theme aurora", 2, "variable theme aurora"),
        ("variable get theme", 1, "variable theme"),
        ("variable theme=plain", 1, "variable theme plain"),
        ("variable theme next", 1, "variable theme --next"),
        ("variable theme default", 1, "variable theme --reset"),
    ]:
        errors = daemon.ledc(*shlex.split(command), status=status).stderr
        if meant:
            assert errors.endswith(f"try: ledc {meant}\n"), command
            daemon.ledc(*shlex.split(meant))
        else:
            assert "try: ledc play status wink period=2s --wait" in errors


def test_only_what_is_near_is_suggested(daemon):
    for option in "freq=2", "blink=yes":
        assert "did you mean" not in daemon.ledc("play", "pair", "spin", option, status=1).stderr
    assert "wait=" not in daemon.ledc("toggle", "status", "--wait", status=2).stderr
    daemon.ledc("brightness", "0")
    assert "'ledc brightness 100%'" in daemon.ledc("on", "status").stderr


def test_an_effect_is_known_without_a_daemon(bus):
    assert "ledc play status blink" in ledc(bus, "blink", "status", status=2).stderr


def test_a_bare_number_is_not_taken_for_a_colour(daemon):
    assert "value=" in daemon.ledc("play", "pair", "progress", "40%", status=2).stderr
    assert "repeat=" in daemon.ledc("play", "pair", "blink", "3", status=2).stderr


def test_stop_says_what_still_plays(daemon):
    daemon.ledc("scene", "alarm")
    daemon.ledc("set", "all", "red")
    [line] = daemon.ledc("stop", "all").stderr.splitlines()
    assert "'ledc scene alarm off'" in line
    daemon.ledc("scene", "alarm", "off")

    daemon.ledc("play", "status", "blink", "name=alarm")
    errors = daemon.ledc("stop", "status", "alram").stderr
    assert "no layer 'alram'" in errors and "'ledc stop status alarm'" in errors
    for words in ["alarm"], ["alarm"], [], ["--all"]:
        assert daemon.ledc("stop", "status", *words).stderr == ""


@pytest.mark.parametrize("words", ["scene alarm", "play status spin", "image panel none.png"])
def test_optional_runs_the_command_without_a_daemon(bus, words):
    command = ["--", "sh", "-c", "echo ran; exit 7"]
    assert ledc(bus, *words.split(), *command, status=1).stdout == ""
    result = ledc(bus, *words.split(), "--optional", *command, status=7)
    assert result.stdout == "ran\n" and "anyway" in result.stderr


def test_optional_runs_the_command_once(daemon):
    command = ["--optional", "--", "sh", "-c", "echo ran; exit 1"]
    for scene, warned in ("alarm", False), ("absent", True):
        result = daemon.ledc("scene", scene, *command, status=1)
        assert (result.stdout, bool(result.stderr)) == ("ran\n", warned)
    daemon.ledc("scene", "absent", "--optional", "--", "/absent", status=127)
    assert "-- COMMAND" in daemon.ledc("scene", "alarm", "--optional", status=2).stderr


def test_systemctl_is_advised_only_where_systemd_runs(bus):
    errors = ledc(bus, "--system", "list", status=1).stderr
    assert ("systemctl" in errors) == os.path.isdir("/run/systemd/system")
