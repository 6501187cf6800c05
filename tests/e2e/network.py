"""ledd-net and what it talks to: a broker, and a namespace. Nothing leaves the machine."""

import json
import os
import shutil
import socket
import subprocess
import textwrap

import pytest
from harness import BUILD, WRAPPER, Service, until

LEDD_NET = BUILD / "clients" / "net" / "ledd-net"
SBIN_PATH = f"{os.environ['PATH']}:/usr/sbin:/sbin"

needs_net = pytest.mark.skipif(not LEDD_NET.exists(), reason="built without ledd-net")


def has_mqtt():
    command = [*WRAPPER, LEDD_NET, "--version"]
    return LEDD_NET.exists() and b"mqtt" in subprocess.check_output(command)


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Bridge(Service):
    """A ledd-net. `prefix` is a command that runs it, such as Namespace.enter."""

    def __init__(self, env, folder, service, config, prefix=()):
        self.config = folder / f"{service}.conf"
        self.log_file = folder / f"{service}.log"
        self.env = env
        self.command = [*prefix, *WRAPPER, LEDD_NET, service, "--session", "--config", self.config]
        self.process = None
        self.configure(config)

    def configure(self, text):
        self.config.write_text(textwrap.dedent(text))

    def start(self):
        with open(self.log_file, "wb") as log:
            self.process = subprocess.Popen(self.command, env=self.env, stderr=log)

    def wait_for(self, text, count=1):
        until(lambda: self.log().count(text) >= count or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()


@pytest.fixture(name="net")
def net_fixture(bus, folder):
    """net(SERVICE, CONFIG_TEXT, VARIABLE=VALUE...) runs ledd-net until the test ends."""
    bridges = []

    def run(service, config, prefix=(), **env):
        bridges.append(Bridge(bus.env | env, folder, service, config, prefix))
        bridges[-1].start()
        return bridges[-1]

    yield run
    for bridge in bridges:
        if bridge.process.returncode is None:
            bridge.stop()


class Broker:
    """Debian's mosquitto, on loopback. It forgets retained messages when it stops."""

    def __init__(self, folder):
        self.port = free_port(socket.SOCK_STREAM)
        self.config = folder / "mosquitto.conf"
        self.process = None

    def start(self, settings="allow_anonymous true"):
        # Started by root, mosquitto would become a user that cannot read the test's files.
        self.config.write_text(f"user root\nlistener {self.port} 127.0.0.1\n{settings}\n")
        command = [shutil.which("mosquitto", path=SBIN_PATH), "-c", self.config]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        until(self.is_listening)

    def is_listening(self):
        assert self.process.poll() is None, "mosquitto has ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


class Home:
    """Does what Home Assistant does on the broker: it knows only the topics that it is told."""

    def __init__(self, broker):
        from paho.mqtt import client as paho

        versions = getattr(paho, "CallbackAPIVersion", None)
        self.client = paho.Client(versions.VERSION2) if versions else paho.Client()
        self.messages = []
        self.client.on_message = lambda _, __, m: self.messages.append((m.topic, m.payload))
        subscribed = []
        self.client.on_subscribe = lambda *_: subscribed.append(True)
        self.client.connect("127.0.0.1", broker.port)
        self.client.subscribe("#")
        self.client.loop_start()
        until(lambda: subscribed)

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()

    def publish(self, topic, payload, retain=False):
        self.client.publish(topic, payload, qos=1, retain=retain).wait_for_publish()

    def last(self, topic):
        return dict(self.messages[:]).get(topic, b"").decode()

    def count(self, topic):
        return [name for name, _ in self.messages[:]].count(topic)

    def entities(self):
        """The discovery payloads, by component and name."""
        found = {}
        for topic, payload in dict(self.messages[:]).items():
            if topic.endswith("/config") and payload:
                config = json.loads(payload)
                found[topic.split("/")[-4], config["name"]] = config
        return found

    def entity(self, component, name):
        entity = Entity(self, until(lambda: self.entities().get((component, name))))
        until(entity.availability, "online")
        return entity


class Entity:
    def __init__(self, home, config):
        self.home, self.config = home, config

    def availability(self):
        return self.home.last(self.config["availability_topic"])

    def state(self):
        text = self.home.last(self.config["state_topic"])
        return json.loads(text) if text and self.config.get("schema") == "json" else text

    def send(self, payload=None, **keys):
        """Send a command, wait for the answer that every command gets, and return the state."""
        before = self.home.count(self.config["state_topic"])
        self.home.publish(self.config["command_topic"], payload or json.dumps(keys))
        until(lambda: self.home.count(self.config["state_topic"]) > before)
        return self.state()


class Namespace:
    """A network of one's own, with only loopback at first. It needs no root."""

    def __init__(self):
        # A program that enters later has no capabilities, so this shell runs the `ip` commands.
        script = 'echo 0; while read -r line; do ip $line >&2; echo "$?"; done'
        self.shell = subprocess.Popen(
            ["unshare", "--map-current-user", "--keep-caps", "--net"] + ["sh", "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=dict(os.environ, PATH=SBIN_PATH),
            text=True,
        )
        if not self.shell.stdout.readline():
            self.close()
            pytest.skip("this machine allows no user namespace")
        self.enter = ["nsenter", f"--target={self.shell.pid}", "--user", "--net"]
        self.enter += ["--preserve-credentials"]
        self.ip("link set lo up")

    def ip(self, *lines):
        for line in lines:
            print(line, file=self.shell.stdin, flush=True)
            assert self.shell.stdout.readline() == "0\n", line

    def close(self):
        self.shell.communicate()
