"""What the tests of ledc's drawing and picture verbs share."""

import contextlib
import json
import subprocess

import pytest
from harness import BUILD, LEDC, WRAPPER


def needs(feature):
    """Skip unless the build has the picture format "png" or "gif"."""
    return pytest.mark.skipif(not built_with(feature), reason=f"built without {feature}")


def built_with(feature):
    targets = json.loads((BUILD / "meson-info" / "intro-targets.json").read_text())
    return f'/no-{feature}.c"' not in json.dumps(targets)


@contextlib.contextmanager
def running(ledd, *arguments, **keywords):
    """A ledc that is still at work, with pipes unless told otherwise."""
    pipe = subprocess.PIPE
    defaults = dict(env=ledd.bus.env, text=True, stdin=pipe, stdout=pipe, stderr=pipe)
    with subprocess.Popen([*WRAPPER, LEDC, *arguments], **{**defaults, **keywords}) as process:
        try:
            yield process
        finally:
            process.kill()
