"""What the tests of ledc's drawing and picture verbs share."""

import json

import clients
import pytest
from harness import BUILD


def needs(feature):
    """Skip unless the build has the picture format "png" or "gif"."""
    return pytest.mark.skipif(not built_with(feature), reason=f"built without {feature}")


def built_with(feature):
    targets = json.loads((BUILD / "meson-info" / "intro-targets.json").read_text())
    return f'/no-{feature}.c"' not in json.dumps(targets)


def running(ledd, *arguments, **keywords):
    """As clients.running(), with pipes for buffered text."""
    return clients.running(ledd.bus, *arguments, text=True, bufsize=-1, **keywords)
