"""ledd-grant on files of its own, with the system's tools and with BusyBox's."""

import os
import shutil
import stat
import subprocess

import pytest
from harness import PATIENCE, SOURCE

IDS = dict(root=0, ledd=901, pi=902, gpio=903, audio=904, video=905)
NAMES = {number: name for name, number in IDS.items()}
MEMBERS = dict(gpio="pi", video="ledd")
TOOLS = "chgrp chmod chown id ls sh".split()

# /usr/local/bin is first on ledd-grant's PATH.
ENTER = """
    mount --bind "$0/passwd" /etc/passwd
    mount --bind "$0/group" /etc/group
    mount --bind "$0/bin" /usr/local/bin
    exec env PATH=/usr/local/bin:/usr/bin:/bin sh "$@"
"""


@pytest.fixture(params=["coreutils", "busybox"])
def grant(request, folder):
    """grant(PATH...) runs ledd-grant where the users in IDS exist, and there is no setfacl."""
    if os.geteuid() != 0 or subprocess.run(["unshare", "--mount", "true"]).returncode:
        pytest.skip("needs root and a mount namespace")
    (folder / "passwd").write_text("".join(f"{u}:x:{n}:{n}::/:/bin/sh\n" for u, n in IDS.items()))
    groups = (f"{name}:x:{n}:{MEMBERS.get(name, '')}\n" for name, n in IDS.items())
    (folder / "group").write_text("".join(groups))
    (folder / "bin").mkdir()
    (folder / "bin/setfacl").symlink_to("/bin/false")
    if request.param == "busybox":
        for tool in TOOLS:
            (folder / "bin" / tool).symlink_to(shutil.which("busybox") or pytest.skip("no busybox"))

    def run(*paths, status=0):
        command = ["unshare", "--mount", "sh", "-ec", ENTER, folder, SOURCE / "systemd/ledd-grant"]
        result = subprocess.run(
            [*command, *paths], capture_output=True, text=True, timeout=PATIENCE
        )
        assert (result.returncode, bool(result.stderr)) == (status, bool(status)), result.stderr
        return result.stderr

    return run


def make(path, access="root:root 644", kind=stat.S_IFREG):
    owners, mode = access.split()
    path.parent.mkdir(parents=True, exist_ok=True)
    os.mknod(path, kind, os.stat("/dev/null").st_rdev)
    os.chown(path, *(IDS[name] for name in owners.split(":")))
    path.chmod(int(mode, 8))
    return path


def access(path):
    found = path.stat()
    return f"{NAMES[found.st_uid]}:{NAMES[found.st_gid]} {stat.S_IMODE(found.st_mode):o}"


@pytest.mark.parametrize("kind", [stat.S_IFREG, stat.S_IFCHR], ids=["attribute", "node"])
def test_ledd_gains_access_and_nobody_loses_any(grant, folder, kind):
    cases = {
        "root:root 644": "root:ledd 664",
        "root:root 600": "root:ledd 660",
        "root:root 200": "root:ledd 220",
        "root:root 444": "root:root 444",
        "root:gpio 444": "root:gpio 444",
        "root:gpio 660": "ledd:gpio 660",
        "pi:root 644": "pi:ledd 664",
        "pi:pi 644": "pi:ledd 664",
        "pi:pi 600": "pi:ledd 660",
        "pi:pi 666": "pi:ledd 666",
        "pi:gpio 664": "ledd:gpio 664",
        "pi:video 664": "pi:video 664",
    }
    files = {was: make(folder / f"led {was}/brightness", was, kind) for was in cases}
    for _ in range(2):
        grant(*(path if kind == stat.S_IFCHR else path.parent for path in files.values()))
        assert {was: access(path) for was, path in files.items()} == cases


@pytest.mark.parametrize("was", ["pi:audio 664", "pi:gpio 640"])
def test_a_file_that_cannot_be_shared_is_named_and_left_alone(grant, folder, was):
    taken, free = make(folder / "led/brightness", was), make(folder / "led/trigger")
    assert f"{taken}: the user pi" in grant(folder / "led", status=1)
    assert (access(taken), access(free)) == (was, "root:ledd 664")


def test_only_the_link_to_the_led_is_followed(grant, folder):
    led = folder / "devices/led"
    known = [make(led / name) for name in ("trigger", "link_100", "pwm0/period")]
    others = [make(led / "max_current"), make(folder / "secret"), make(folder / "other/period")]
    others.append(make(folder / "node", kind=stat.S_IFCHR))
    (led / "brightness").symlink_to(folder / "secret")
    for name in "pwm1", "ports":
        (led / name).symlink_to(folder / "other")
    (folder / "class").symlink_to(led)
    (folder / "gpiochip4").symlink_to(folder / "node")
    grant(folder / "class", folder / "gpiochip4", folder / "missing")
    assert {access(path) for path in known} == {"root:ledd 664"}
    assert {access(path) for path in others} == {"root:root 644"}


def test_a_missing_user_is_an_error(grant, folder):
    (folder / "passwd").write_text("root:x:0:0::/:/bin/sh\n")
    assert "no user ledd" in grant(make(folder / "led/brightness").parent, status=1)
