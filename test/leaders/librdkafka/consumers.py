"""Keeps a few real librdkafka consumers waiting to lead a group. Usage: consumers.py PACKAGES PORT ASSIGNORS

Each consumer is a process that leads one round, so that a crash or damaged memory cannot affect another round. Its
client id is its process id. When a consumer ends, this prints its process id and "loops" or "ended".
"""

import os
import resource
import signal
import sys

packages, port, assignors = sys.argv[1:]
sys.path.insert(0, packages)
from confluent_kafka import Consumer

WAITING_CONSUMERS = 12
# A consumer that has used this much CPU time on one small group is in an endless loop.
CPU_SECONDS = 2
parent = os.getpid()


def lead_one_round():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS + 1))
    consumer = Consumer(
        {
            "bootstrap.servers": f"127.0.0.1:{port}",
            "client.id": str(os.getpid()),
            "group.id": "oracle",
            "partition.assignment.strategy": assignors,
            "log_level": 0,
        }
    )
    consumer.subscribe(["lobby"], on_assign=lambda *_: os._exit(0))
    while os.getppid() == parent:
        consumer.poll(1)
    os._exit(0)


def start_consumer():
    if os.fork() == 0:
        lead_one_round()


for _ in range(WAITING_CONSUMERS):
    start_consumer()
while True:
    pid, status = os.wait()
    is_looping = os.WIFSIGNALED(status) and os.WTERMSIG(status) == signal.SIGXCPU
    print(pid, "loops" if is_looping else "ended", flush=True)
    start_consumer()
