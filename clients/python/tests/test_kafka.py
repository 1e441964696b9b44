"""Against librdkafka's own mock cluster, where a test decides what is on the topic."""

import json
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, suppress

import pytest
import streamcal
from confluent_kafka import Producer
from support import CLASSES, DEADLINE, eventually, update

TOPIC = "streamcal.thresholds"
MOCK_CLUSTER = """
import sys
from confluent_kafka import Producer
owner = Producer({"test.mock.num.brokers": 1, "log_level": 0})
print(next(iter(owner.list_topics(timeout=60).brokers.values())).port, flush=True)
sys.stdin.read()
"""


class Cluster:
    def __init__(self):
        self._process = subprocess.Popen([sys.executable, "-c", MOCK_CLUSTER], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.port = int(self._process.stdout.readline())
        self.address = f"127.0.0.1:{self.port}"

    def publish(self, *updates, key="m"):
        producer = Producer({"bootstrap.servers": self.address})
        for each in updates:
            producer.produce(TOPIC, None if each is None else json.dumps(each), key)
        assert producer.flush(DEADLINE) == 0

    def close(self):
        self._process.kill()
        self._process.wait()


class StableAddress:
    """Passes connections on to whichever cluster is current, as a service's name does."""

    def __init__(self, cluster):
        self.cluster = cluster
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self.cluster.port))
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    @staticmethod
    def _copy(source, target):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def cluster():
    with closing(Cluster()) as made:
        yield made


def test_the_first_update_in_force_is_the_newest_on_the_topic(cluster):
    cluster.publish(*map(update, range(1, 300)), "no update", None, update(7))
    cluster.publish(update(900, model="other"), key="other")

    with streamcal.Client("m", CLASSES, brokers=cluster.address) as client:
        assert client.wait(DEADLINE) and client.update.sequence == 299
        cluster.publish(update(300))
        eventually(lambda: client.update.sequence == 300)


def test_a_client_follows_only_its_own_version_and_says_so_if_that_has_no_update(cluster, caplog):
    cluster.publish(update(9, model="m@v1"), key="m@v1")
    cluster.publish(update(2, model="m@v2"), key="m@v2")

    with streamcal.Client("m", CLASSES, brokers=cluster.address, version="v2") as client:
        assert client.wait(DEADLINE) and client.update.sequence == 2
    for version in (None, 2):
        caplog.clear()
        with streamcal.Client("m", CLASSES, brokers=cluster.address, version=version) as client:
            eventually(lambda: "Set version to its folder's name" in caplog.text)
            assert client.update is None


def test_a_client_keeps_its_update_through_an_outage_and_follows_the_rebuilt_cluster(cluster, caplog):
    with ExitStack() as stack:
        rebuilt = stack.enter_context(closing(Cluster()))
        name = stack.enter_context(closing(StableAddress(cluster)))
        cluster.publish(update(5000))

        # The one update that matters lies before the old offset, and the new topic has passed that.
        rebuilt.publish(update(1, epoch=2), None, None)
        client = stack.enter_context(streamcal.Client("m", CLASSES, brokers=name.address))
        assert client.wait(DEADLINE) and client.update.sequence == 5000

        name.cluster = rebuilt
        cluster.close()

        assert client.predict([0.6, 0.3, 0.1]) == ["a"]
        eventually(lambda: client.update.epoch == 2)
        assert "Kafka: " in caplog.text
