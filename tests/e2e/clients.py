"""What the tests of ledc, the library and the examples share."""

import contextlib
import json
import os
import select
import shlex
import subprocess

from harness import LEDC, PATIENCE, WRAPPER

CONFIG = """
[device stick]
driver = htr3212
bus = 1
resistor = 3.3k

[device grid]
driver = htr3229
bus = 1

[light status]
device = stick
channels = rgb
outputs = 1-3

[light pair]
device = stick
channels = rgb
outputs = 4-9

[light power-led]
device = stick
outputs = 10

[light panel]
device = grid
channels = rgb
outputs = 1-9.1-15
shape = matrix
width = 5
height = 9

[pattern wink]
steps = color 100ms, off 100ms

[scene alarm]
priority = 80
play = status solid color=red
play = pair solid color=red
"""


def run(bus, *command, status=0, **keywords):
    keywords = dict(dict(env=bus.env, text=True, timeout=PATIENCE), **keywords)
    result = subprocess.run(command, capture_output=True, **keywords)
    assert result.returncode == status, f"{result.stdout}{result.stderr}"
    return result


def ledc(bus, *arguments, **keywords):
    return run(bus, *WRAPPER, LEDC, *arguments, **keywords)


def env_with_ledc(bus, folder):
    """An environment in which a script finds ledc by that name."""
    script = folder / "ledc"
    script.write_text(f'#!/bin/sh\nexec {shlex.join([*WRAPPER, str(LEDC)])} "$@"\n')
    script.chmod(0o755)
    return dict(bus.env, PATH=f"{folder}:{os.environ['PATH']}")


class Running(subprocess.Popen):
    def line(self):
        assert select.select([self.stdout], [], [], PATIENCE)[0], "nothing was printed"
        line = self.stdout.readline().decode()
        assert line, self.stderr.read()
        return line

    def event(self, kind):
        """The next line of JSON that is such an event."""
        while (event := json.loads(self.line())).get("event") != kind:
            pass
        return event

    def finish(self, status=0):
        """Close its input, wait for its end, and return what it said on standard error."""
        errors = self.communicate(timeout=PATIENCE)[1].decode()
        assert self.returncode == status, errors
        return errors


@contextlib.contextmanager
def running(bus, *arguments, **keywords):
    """ledc in the background, with a pipe on each of its streams."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    defaults = dict(pipes, env=bus.env, bufsize=0)
    with Running([*WRAPPER, LEDC, *arguments], **dict(defaults, **keywords)) as process:
        try:
            yield process
        finally:
            process.kill()
