"""libledd: its calls, its exports, and a program built against an installed copy."""

import hashlib
import itertools
import json
import re
import shlex
import shutil
import subprocess

import pytest
from clients import CONFIG, run
from harness import BUILD, PATIENCE, SOURCE, WRAPPER, until
from jeepney.bus_messages import message_bus

TESTS = re.findall(r"cmocka_unit_test\((\w+)\)", (SOURCE / "tests/library/library.c").read_text())
GROUP_AND_RULE = """
[group both]
lights = status pair
mirrored = pair

[scene late]
when = battery < 1% and battery > 99%
play = panel solid
"""


def compiler_of_the_build():
    """With its sanitizers, without which a sanitized library cannot be loaded."""
    words = shlex.split(json.loads((BUILD / "compile_commands.json").read_text())[0]["command"])
    command = itertools.takewhile(lambda word: not word.startswith("-"), words)
    return [*command, *(word for word in words if word.startswith("-fsanitize"))]


@pytest.mark.parametrize("name", TESTS)
def test_calls(start, bus, name):
    start(CONFIG + GROUP_AND_RULE)
    result = run(bus, *WRAPPER, BUILD / "tests/library/test-library", name)
    assert f"OK ] {name}" in result.stdout
    # The library prints nothing, so every line is cmocka's.
    assert all(line.startswith("[") for line in (result.stdout + result.stderr).splitlines())


def test_a_handle_that_only_waits_has_joined_the_bus(start, bus):
    """The bus drops a connection that has not authenticated and said Hello after 30 s."""
    ledd = start(CONFIG)
    before = set(ledd.send(message_bus.ListNames()))
    command = [*WRAPPER, BUILD / "tests/library/test-library", "idle"]
    with subprocess.Popen(command, env=bus.env, stdin=subprocess.PIPE) as program:
        [name] = until(lambda: set(ledd.send(message_bus.ListNames())) - before)
        assert ledd.send(message_bus.GetConnectionUnixProcessID(name)) == program.pid
        program.communicate(timeout=PATIENCE)
    assert program.returncode == 0
    assert ledd.light("status").pixels() == ["ff0000"]


def test_header_script_and_exports_agree(bus):
    header = re.sub(r"/\*.*?\*/", "", (SOURCE / "lib/ledd.h").read_text(), flags=re.S)
    script = set(re.findall(r"(ledd_\w+);", (SOURCE / "lib/libledd.sym").read_text()))
    table = run(bus, "readelf", "--dyn-syms", "--wide", BUILD / "lib/libledd.so.1").stdout
    defined = set(re.findall(r"(?:GLOBAL|WEAK) +DEFAULT +\d+ (\w+)", table))
    assert defined == script == set(re.findall(r"\b(ledd_\w+)\(", header))
    assert not re.search(r"UND (_?exit|abort|f?puts|(__)?v?f?printf(_chk)?)@", table)


def test_a_released_symbol_keeps_its_version(bus):
    """A program that was linked against the first release asks for LIBLEDD_1."""
    table = run(bus, "readelf", "--dyn-syms", "--wide", BUILD / "lib/libledd.so.1").stdout
    first = sorted(re.findall(r"(ledd_\w+)@@LIBLEDD_1$", table, re.M))
    assert hashlib.sha256(" ".join(first).encode()).hexdigest()[:16] == "01e3dc7afebb3c1f"


@pytest.mark.parametrize("compiler, standard", [("cc", "c99"), ("c++", "c++11")])
def test_header_stands_alone(bus, compiler, standard):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    flags = ["-x", standard.rstrip("0123456789"), f"-std={standard}", "-fsyntax-only"]
    run(bus, compiler, *flags, "-Wall", "-Wextra", "-pedantic", "-Werror", SOURCE / "lib/ledd.h")


@pytest.mark.skipif(bool(WRAPPER), reason="the compiler here is not for the library's machine")
def test_the_manual_s_program_builds_against_an_installed_copy(start, bus, folder):
    daemon = start(CONFIG)
    root = folder / "root"
    run(bus, "meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)
    [package] = root.rglob("ledd.pc")
    assert len(list(root.rglob("bash-completion/completions/ledc"))) == 1

    program = re.search(r"```c\n(.*?)```", (SOURCE / "docs/library.md").read_text(), re.S)[1]
    assert len(program.splitlines()) <= 10
    (folder / "red.c").write_text(program)
    env = dict(
        bus.env,
        PKG_CONFIG_PATH=str(package.parent),
        PKG_CONFIG_SYSROOT_DIR=str(root),
        LD_LIBRARY_PATH=str(package.parents[1]),
    )
    flags = run(bus, "pkg-config", "--cflags", "--libs", "ledd", env=env).stdout.split()
    run(bus, *compiler_of_the_build(), "-Wall", "-Werror", "-o", "red", "red.c", *flags, cwd=folder)

    assert run(bus, folder / "red", env=env).stderr == ""
    assert daemon.light("status").pixels() == ["ff0000"]
