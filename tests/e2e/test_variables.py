"""Variables: setting, stepping, previews, saving, and the scenes that follow them."""

import json
import shutil
import subprocess
import threading
import time

import pytest
from clients import env_with_ledc, running
from harness import LEDD, PATIENCE, ROOT, SOURCE, STICK, WRAPPER, CallError, Client, plain, until
from rules import put, scene

VARIABLES = """
[variable theme]
title = Stick lights
choices = plain aurora off
default = plain

[variable accent]
type = color
default = red

[variable warn-below]
type = fraction
default = 15%
max = 50%

[variable night]
type = switch
persist = no

[variable speed]
type = duration
choices = 1s 2s 1min

[variable level]
type = number
min = -5
max = 100

[variable note]
type = text
default = ""
"""
PLAIN = scene("plain", "theme = plain", "status solid color={accent}")


def listed(ledd):
    return {entry["name"]: entry for entry in map(plain, ledd.manager.get("Variables"))}


def value(ledd, name):
    return listed(ledd)[name].get("value")


def assign(client, name, text):
    client.manager.call("SetVariable", "ss", name, text)


def hold(client, name, text):
    client.manager.call("HoldVariable", "ss", name, text)


def saved(folder, which="state/lasting"):
    path = folder / f"{which}.variables"
    return path.read_text() if path.exists() else ""


def reboot(ledd, folder):
    shutil.rmtree(folder / "runtime")
    ledd.start()


@pytest.fixture
def run(start, folder):
    flags = "--runtime-dir", folder / "runtime", "--state-dir", folder / "state"
    return lambda scenes=PLAIN: start(STICK + VARIABLES + scenes, *flags)


def test_they_are_listed_in_the_order_of_the_file(run):
    variables = listed(run())
    assert list(variables) == "theme accent warn-below night speed level note".split()
    assert variables["theme"] == dict(
        name="theme",
        title="Stick lights",
        type="choice",
        value="plain",
        default="plain",
        choices=["plain", "aurora", "off"],
    )
    assert variables["level"] == dict(
        name="level", title="level", type="number", min="-5", max="100"
    )
    assert variables["note"]["value"] == ""


def test_values_are_spelled_as_a_user_would(run):
    ledd = run()
    for name, given, shown in [
        ("THEME", "Aurora", "aurora"),
        ("accent", "light blue", "light blue"),
        ("warn_below", "0.125", "12.5%"),
        ("night", "on", "yes"),
        ("speed", "60s", "1min"),
        ("level", " -2.50 ", "-2.5"),
    ]:
        assign(ledd, name, given)
        assert value(ledd, name.lower().replace("_", "-")) == shown


def test_a_wrong_value_changes_nothing_and_says_what_is_allowed(run):
    ledd = run()
    before = listed(ledd)
    for name, given, advice in [
        ("theme", "auroa", "choose from plain, aurora, off"),
        ("theme", "", "choose from plain"),
        ("accent", "tael", "'teal'"),
        ("warn-below", "51%", "50% or less"),
        ("night", "maybe", "yes or no"),
        ("speed", "3s", "1s, 2s, 1min"),
        ("level", "nan", "-5 to 100"),
        ("level", "-6", "-5 to 100"),
        ("note", "x" * 257, "256 bytes"),
        ("them", "plain", "did you mean 'theme'"),
        ("battery", "5%", "a sensor"),
    ]:
        for call in assign, hold:
            with pytest.raises(CallError, match=advice):
                call(ledd, name, given)
    with pytest.raises(CallError, match="no next value"):
        ledd.manager.call("StepVariable", "s", "accent")
    with pytest.raises(CallError, match="is a variable"):
        ledd.manager.call("OverrideSensor", "ss", "theme", "off")
    assert listed(ledd) == before


def test_a_change_shows_at_once_in_the_same_layer(run):
    ledd = run()
    light = ledd.light("status")
    (layer,) = light.layers()
    assign(ledd, "accent", "blue")
    assert light.pixels() == ["0000ff"]
    assert [each["id"] for each in light.layers()] == [layer["id"]]
    assign(ledd, "theme", "off")
    assert light.names() == []
    ledd.manager.call("ResetVariable", "s", "theme")
    assert light.pixels() == ["0000ff"]


def test_a_moving_effect_takes_its_transition_too(run):
    ledd = run(scene("a", "always", "status blink color={accent} period=10h transition=1h"))
    light = ledd.light("status")
    ledd.stop()
    ledd.start()  # which skips the fade-in
    assert light.pixels() == ["ff0000"]
    assign(ledd, "accent", "blue")
    assert light.pixels()[0] > "f00000"


TIMER = """
[variable length]
type = duration
default = 50ms
[device digits]
driver = htr3229
bus = 2
[light display]
device = digits
shape = digits
outputs = 1-4.1-7
"""
COUNTDOWN = "display countdown from={length} color={accent}"


@pytest.mark.parametrize("others", [[], ["status solid"]])
def test_a_new_time_brings_back_a_countdown_that_has_reached_zero(run, others):
    ledd = run(TIMER + scene("a", "always", COUNTDOWN) + "".join(f"play = {o}\n" for o in others))
    display = ledd.light("display")
    until(display.names, [])
    assign(ledd, "accent", "blue")
    assert display.names() == []
    assign(ledd, "length", "1h")
    assert display.names() == ["a"]

    ledd.ledc("scene", "a", "off")
    assign(ledd, "length", "2h")
    assert display.names() == []


def test_a_scene_without_a_condition_follows_a_variable(run):
    ledd = run("[scene a]\ncolor = {accent}\nplay = status solid\n")
    ledd.ledc("scene", "a")
    assign(ledd, "accent", "green")
    assert ledd.light("status").pixels() == ["00ff00"]


def test_a_line_goes_dark_when_its_variable_has_no_value_any_more(run):
    ledd = run(scene("meter", "always", "side-bar progress value={level}%"))
    light = ledd.light("side-bar")
    for _ in range(2):
        assert light.names() == []
        hold(ledd, "level", "100")
        until(light.pixels, ["ffffff"] * 3)
        ledd.manager.call("ReleaseVariable", "s", "level")


def test_a_new_threshold_has_no_slack_but_a_drifting_reading_has(run, folder):
    put(folder / "run", charge=16)
    sensor = f"[sensor charge]\nfile = {folder}/run/charge\nmax = 100\n"
    ledd = run(sensor + scene("low", "charge < {warn-below}") + scene("up", "warn-below > 19%"))
    names = ledd.light("status").names
    assign(ledd, "warn-below", "20%")
    until(lambda: sorted(names()), ["low", "up"])
    assign(ledd, "warn-below", "19%")
    assert names() == ["low"]
    ledd.manager.call("OverrideSensor", "ss", "charge", "20%")
    assert names() == ["low"]
    assign(ledd, "warn-below", "19.5%")
    assert names() == ["up"]


def test_text_stays_text_also_in_the_saved_state(run, folder):
    digits = "[device d]\ndriver = htr3229\nbus = 2\n"
    ledd = run(digits + scene("a", "always", "d text text={note}") + scene("b", "note"))
    assert ledd.light("status").names() == []
    text = ' "a" color=red {theme} {{ %41 %s \\ ; # é\x1b[2J\nset theme off\n'
    assign(ledd, "note", text)
    assert ledd.light("status").names() == ["b"]
    ledd.stop()
    reboot(ledd, folder)
    assert (value(ledd, "note"), value(ledd, "theme")) == (text, "plain")
    assert ledd.light("d").layers()[0]["text"] == text.replace("\x1b", "?").replace("\n", "?")
    assert "\x1b" not in ledd.ledc("variable").stdout + ledd.ledc("variable", "note").stdout
    assign(ledd, "note", "")
    assert ledd.light("d").layers()[0].get("text", "") == ""


def test_steps_go_round_and_all_count(run, bus):
    ledd = run()
    assert [ledd.manager.call("StepVariable", "s", "night") for _ in range(2)] == ["yes", "no"]
    assert ledd.manager.call("StepVariable", "s", "speed") == "1s"

    def step(client):
        for _ in range(20):
            client.manager.call("StepVariable", "s", "theme")
        client.close()

    threads = [threading.Thread(target=step, args=[Client(bus)]) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert value(ledd, "theme") == "aurora"


def test_the_newest_preview_wins_and_the_set_value_returns(run, bus):
    ledd = run()
    first, second = Client(bus), Client(bus)
    hold(first, "accent", "green")
    hold(second, "accent", "blue")
    assign(ledd, "accent", "white")
    assert (value(ledd, "accent"), listed(ledd)["accent"]["held"]) == ("blue", True)
    ledd.manager.call("ReleaseVariable", "s", "accent")
    assert value(ledd, "accent") == "blue"
    second.close()
    until(ledd.light("status").pixels, ["00ff00"])
    first.manager.call("ReleaseVariable", "s", "accent")
    assert value(ledd, "accent") == "white" and "held" not in listed(ledd)["accent"]
    first.close()


def test_a_preview_outlasts_a_crash_but_is_never_saved(run, bus, folder):
    ledd = run()
    stays, leaves = Client(bus), Client(bus)
    assign(ledd, "accent", "green")
    hold(stays, "accent", "yellow")
    hold(stays, "accent", "blue")
    hold(leaves, "theme", "off")
    ledd.manager.call("StepVariable", "s", "theme")
    until(lambda: "aurora" in saved(folder) and "blue" in saved(folder, "runtime/runtime"))
    assert saved(folder) == "ledd-variables 1\nset accent green\nset theme aurora\n"
    ledd.kill()
    leaves.close()
    ledd.start()
    assert value(ledd, "accent") == "blue"
    until(lambda: value(ledd, "theme"), "aurora")

    ledd.kill()
    reboot(ledd, folder)
    assert value(ledd, "accent") == "green"
    stays.close()


def test_without_persist_a_value_survives_only_a_restart(run, folder):
    ledd = run()
    assign(ledd, "night", "yes")
    ledd.stop()
    assert list((folder / "state").glob("*")) == []
    ledd.start()
    assert value(ledd, "night") == "yes"
    ledd.stop()
    reboot(ledd, folder)
    assert value(ledd, "night") is None


@pytest.mark.parametrize("how", ["reload", "reboot"])
def test_a_value_that_is_no_longer_allowed_falls_back_alone(run, folder, how):
    ledd = run()
    for name, text in {"theme": "aurora", "warn-below": "40%", "accent": "blue"}.items():
        assign(ledd, name, text)
    narrower = STICK + VARIABLES.replace(" aurora", "").replace("50%", "30%") + PLAIN
    if how == "reload":
        ledd.reload(narrower)
    else:
        ledd.stop()
        ledd.configure(narrower)
        reboot(ledd, folder)
    assert [value(ledd, name) for name in ("theme", "warn-below")] == ["plain", "15%"]
    assert ledd.light("status").pixels() == ["0000ff"]
    assert "variable theme: back to its default: 'aurora'" in ledd.log()
    assert "variable warn-below: back to its default: 40%" in ledd.log()


def test_a_value_waits_for_its_variable_to_come_back(run):
    ledd = run()
    assign(ledd, "accent", "blue")
    ledd.reload(STICK)
    assert listed(ledd) == {}
    ledd.reload(STICK + VARIABLES)
    assert value(ledd, "accent") == "blue"


def test_a_damaged_line_costs_only_itself(run, folder):
    (folder / "state").mkdir()
    lines = "set theme %zz\nhold :1.0 night yes\nset accent blue\nset level 10"
    (folder / "state/lasting.variables").write_text(f"ledd-variables 1\n{lines}")
    ledd = run()
    values = [value(ledd, name) for name in ("theme", "night", "accent", "level")]
    assert values == ["plain", None, "blue", None]
    assert "lasting.variables:2: this line is damaged" in ledd.log()


def test_changes_are_signalled_at_most_ten_times_a_second_and_the_last_is_never_lost(run):
    ledd = run("")
    with ledd.signals("PropertiesChanged", ROOT) as changed:
        began = time.monotonic()
        for level in range(101):
            assign(ledd, "level", str(level))
        count, last = 0, None
        while last != "100":
            count += 1
            last = plain(changed()[1]["Variables"][1][5])["value"]
        assert count <= 1 + 10 * (time.monotonic() - began)


def test_ledc_shows_sets_steps_and_resets(run):
    ledd = run()
    rows = [" ".join(line.split()) for line in ledd.ledc("variable").stdout.splitlines()]
    assert rows[:2] == [
        "VARIABLE VALUE TITLE ALLOWED",
        "theme plain Stick lights plain, aurora, off",
    ]
    assert rows[6] == "level unknown level number from -5 to 100"
    assert ledd.ledc("variable", "level", "-3").stdout == ""
    assert ledd.ledc("variable", "level").stdout == "-3\n"
    assert ledd.ledc("variable", "theme", "--next").stdout == "aurora\n"
    ledd.ledc("variable", "theme", "--reset")
    (theme,) = json.loads(ledd.ledc("--json", "variable", "theme").stdout)["variables"]
    assert (theme["value"], theme["choices"], theme["min"]) == (
        "plain",
        ["plain", "aurora", "off"],
        None,
    )
    for text in "--next", "-":
        ledd.ledc("variable", "--", "note", text)
        assert value(ledd, "note") == text
    assert "did you mean 'theme'" in ledd.ledc("variable", "them", status=1).stderr
    for words in ["--next"], ["theme", "off", "--reset"], ["theme", "--", "true"]:
        ledd.ledc("variable", *words, status=2)


def test_ledc_previews_while_a_command_runs_also_over_a_stop(run, bus, folder):
    ledd = run()
    with running(bus, "variable", "accent", "blue", "--", "sh", "-c", "read _; exit 7") as ledc:
        until(lambda: value(ledd, "accent"), "blue")
        ledd.stop()
        reboot(ledd, folder)
        until(lambda: value(ledd, "accent"), "blue")
        ledc.stdin.close()
        assert ledc.wait(PATIENCE) == 7
    assert value(ledd, "accent") == "red"
    ledd.ledc("variable", "accent", "tael", "--", "touch", folder / "ran", status=1)
    assert not (folder / "ran").exists()


def test_a_meter_holds_each_line_and_saves_nothing(run, bus, folder):
    ledd = run()
    with running(bus, "variable", "level", "-") as ledc:
        ledc.stdin.write(b"10\r\n\n")
        until(lambda: value(ledd, "level"), "10")
        ledd.stop()
        ledd.start()
        ledc.stdin.write(b"500\n20 \n")
        until(lambda: value(ledd, "level"), "20")
        ledc.stdin.close()
        assert ledc.wait(PATIENCE) == 1
        assert ledc.stderr.read() == b"ledc: level: 500 is out of range; use -5 to 100\n"
    assert value(ledd, "level") is None
    ledd.stop()
    assert list((folder / "state").glob("*")) == []


def test_the_monitor_prints_changes(run, bus):
    ledd = run()
    with running(bus, "--json", "monitor") as monitor:
        monitor.event("daemon-running")
        assign(ledd, "night", "yes")
        variable = monitor.event("variable")["variable"]
        assert (variable["name"], variable["value"]) == ("night", "yes")


def test_the_example_menu_cancels_and_saves(run, bus, folder):
    ledd = run()
    menu = SOURCE / "clients/examples/menu.sh"
    answers = "theme\naurora\nn\naccent\nlight blue\ny\nnone\n\n"
    env = env_with_ledc(bus, folder)
    result = subprocess.run(menu, input=answers, env=env, text=True, capture_output=True)
    assert "Stick lights" in result.stdout and "unknown variable 'none'" in result.stderr
    assert (value(ledd, "theme"), value(ledd, "accent")) == ("plain", "light blue")
    assert len(menu.read_text().splitlines()) < 30


def check(folder, text):
    (folder / "ledd.conf").write_text(text + STICK + VARIABLES)
    command = [*WRAPPER, LEDD, "--check", "--config", folder / "ledd.conf"]
    return subprocess.run(command, capture_output=True, text=True)


def test_completion_keeps_a_choice_whole(run, bus, folder):
    run(
        '[variable mode]\nchoices = "very slow" "very fast" "it\'s"\n'
        '[variable tint]\ntype = color\nchoices = #00ff00 "rgb(1, 2, 3)"\n'
    )
    script = '. "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _ledc ledc; printf "%s\\n" "${COMPREPLY[@]}"'
    for typed, offered in {
        "mode ": [r"very\ slow", r"very\ fast", r"it\'s"],
        r"mode  very\ s": [r"very\ slow"],
        'mode "very f': ["very fast"],
        "tint ": [r"\#00ff00", r"rgb\(1\,\ 2\,\ 3\)"],
        "night ": ["yes", "no"],
        "accent w": ["white", "warm-white"],
        "theme off ": [""],
        "note ": [""],
    }.items():
        command = "bash", "-c", script, SOURCE / "clients/completion/ledc", f"ledc variable {typed}"
        output = subprocess.check_output(command, env=env_with_ledc(bus, folder), text=True)
        assert output.splitlines() == offered, typed


def test_check_lists_them(folder):
    result = check(folder, PLAIN + scene("b", "theme != plain", "status blink color={theme}"))
    assert result.stderr == ""
    assert "variable theme: choice (plain, aurora, off), default plain\n" in result.stdout
    assert "variable night: switch, no default, lost at a reboot; no scene" in result.stdout


@pytest.mark.parametrize(
    "text, line, message",
    [
        ("[variable battery]\ntype = text\n", 1, "built-in sensor"),
        ("[variable not]\ntype = text\n", 1, "meaning in conditions"),
        ("[variable lid]\ntype = text\n[sensor LID]\nfile = /a\n", 1, "[sensor] has that name"),
        ("[variable a]\ndefault = 1\n", 1, "'type'"),
        ("[variable a]\ntype = swich\n", 2, "did you mean 'switch'"),
        ("[variable a]\ntype = choice\n", 2, "needs 'choices'"),
        ("[variable a]\nchoices = x y X\n", 2, "listed twice"),
        ("[variable a]\nchoices = x y\ndefault = z\n", 3, "choose from x, y"),
        ("[variable a]\ntype = color\nchoices = #f00 #0f0\n  gren\n", 4, "'gren'"),
        ("[variable a]\ntype = color\nmax = red\n", 3, "not a color"),
        ("[variable a]\ntype = number\nmin = 5\nmax = 4\n", 4, "5 or more"),
        ("[variable a]\ntype = number\nmax = 4\ndefault = 5\n", 4, "4 or less"),
        (scene("a", "theme = plian"), 2, "choose from plain"),
        (scene("a", "theme > plain"), 2, "= or !="),
        (scene("a", "battery < {level}"), 2, "cannot be compared"),
        (scene("a", "battery < {warn-belo}"), 2, "did you mean 'warn-below'"),
        (scene("a", "always", "all solid priority={level}"), 3, "cannot follow a variable"),
        (scene("a", "always", "all blink period={accent}"), 3, "not a duration"),
        ("[scene a]\nplay = all solid color={acent}\n", 2, "did you mean 'accent'"),
        ("[scene a]\nplay = all progress color={accent} value={cpu}\n", 2, "when = always"),
    ],
)
def test_mistakes_name_their_line(folder, text, line, message):
    result = check(folder, text)
    assert result.returncode == 1
    assert f"ledd.conf:{line}: " in result.stderr and message in result.stderr
