"""Runs many librdkafka consumers, each in a thread. test/rig/kafka/consumer-host.ts describes the commands and the output.

The only argument is the folder in which confluent-kafka is installed.
"""
import os
import random
import sys
import threading
import time

sys.path.insert(0, sys.argv[1])
from confluent_kafka import Consumer


def report(consumer_id, kind, detail=""):
    os.write(1, f"{round(time.time() * 1000)} {consumer_id} {kind} {detail}\n".encode())


def report_stalls():
    while True:
        due = time.time() + 0.1
        time.sleep(0.1)
        lateness = round((time.time() - due) * 1000)
        if lateness > 50:
            report("host", "stalled", lateness)


def consume(is_ending, consumer_id, batch_millis, topics, *settings):
    def listener(kind):
        return lambda _, partitions: report(consumer_id, kind, " ".join(f"{p.topic}-{p.partition}" for p in partitions))

    consumer = Consumer(dict(setting.split("=", 1) for setting in settings))
    # The library calls on_revoke for lost partitions too.
    consumer.subscribe(topics.split(","), on_assign=listener("assigned"), on_revoke=listener("revoked"))
    report(consumer_id, "started")
    while not is_ending.is_set():
        message = consumer.poll(0.1)
        if message is not None and message.error():
            report(consumer_id, "failed", message.error())
        elif message is not None:
            report(consumer_id, "read", f"{message.topic()}-{message.partition()}")
        if int(batch_millis) > 0 and consumer.assignment():
            time.sleep(random.uniform(0, 2 * int(batch_millis) / 1000))
    report(consumer_id, "closing")
    consumer.close()
    report(consumer_id, "ended")


threading.Thread(target=report_stalls, daemon=True).start()
report("host", "started")
endings = {}
for line in sys.stdin:
    command, *words = line.split()
    if command == "start":
        endings[words[0]] = threading.Event()
        threading.Thread(target=consume, args=(endings[words[0]], *words), daemon=True).start()
    elif command == "stop":
        endings.pop(words[0]).set()
    else:
        sys.exit(f"librdkafka always sends LeaveGroup when it closes, so this host cannot {command} a consumer.")
