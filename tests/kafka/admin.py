"""What an administrator does to a topic, through librdkafka. Kafka's own tools would start Java each time."""

import ctypes
import time
from ctypes import c_char_p, c_int, c_int32, c_int64, c_size_t, c_void_p

TIMEOUT_MS = 120_000
CONSUMER = 1

library = ctypes.CDLL("librdkafka.so.1")


def call(name, *arguments, returns=c_void_p):
    function = getattr(library, f"rd_kafka_{name}")
    function.restype = returns
    result = function(*arguments)
    return c_void_p(result) if returns is c_void_p else result


class Partition(ctypes.Structure):
    _fields_ = (
        ("topic", c_char_p),
        ("partition", c_int32),
        ("offset", c_int64),
    )


class Admin:
    def __init__(self, address):
        self.error = (ctypes.create_string_buffer(512), c_size_t(512))
        settings = call("conf_new")
        assert call("conf_set", settings, b"bootstrap.servers", address.encode(), *self.error, returns=c_int) == 0
        call("conf_set", settings, b"isolation.level", b"read_uncommitted", *self.error)  # as a replica reads
        self.client = call("new", CONSUMER, settings, *self.error)
        self.queue = call("queue_new", self.client)

    def close(self):
        call("queue_destroy", self.queue, returns=None)
        call("destroy", self.client, returns=None)

    def request(self, name, subject):
        """Callers check the effect, so only the request's own failure is looked at."""
        call(name, self.client, ctypes.byref(subject), c_size_t(1), None, self.queue, returns=None)
        event = call("queue_poll", self.queue, TIMEOUT_MS)
        assert event
        assert call("event_error", event, returns=c_int) == 0, call("event_error_string", event, returns=c_char_p)
        call("event_destroy", event, returns=None)

    def offsets(self, topic):
        """Of the topic's first message, and of the one after its last."""
        low, high = c_int64(), c_int64()
        query = (self.client, topic.encode(), 0, ctypes.byref(low), ctypes.byref(high), TIMEOUT_MS)
        for _ in range(1000):  # a new topic's partition has no leader at first
            if call("query_watermark_offsets", *query, returns=c_int) == 0:
                return range(low.value, high.value)
            time.sleep(0.05)
        raise AssertionError(f"Kafka does not know the offsets of {topic}")

    def create_topic(self, topic, settings):
        new = call("NewTopic_new", topic.encode(), 1, 1, *self.error)
        for name, value in settings.items():
            call("NewTopic_set_config", new, name.encode(), str(value).encode(), returns=c_int)
        self.request("CreateTopics", new)
        call("NewTopic_destroy", new, returns=None)
        assert not self.offsets(topic)

    def delete_records(self, topic, before):
        """As retention would."""
        partitions = call("topic_partition_list_new", 1)
        added = call("topic_partition_list_add", partitions, topic.encode(), 0, returns=ctypes.POINTER(Partition))
        added.contents.offset = before
        deletion = call("DeleteRecords_new", partitions)
        self.request("DeleteRecords", deletion)
        call("DeleteRecords_destroy", deletion, returns=None)
        call("topic_partition_list_destroy", partitions, returns=None)
        assert self.offsets(topic).start == before
