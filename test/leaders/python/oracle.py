"""Runs the real assignors of kafka-python or aiokafka. See programOracle in ../harness/programs.ts.

Arguments: the folder that has the package, and the package's name (kafka or aiokafka).
Python picks a new hash seed in each run, unless PYTHONHASHSEED is set.
"""

import base64
import json
import logging
import sys
from importlib import import_module
from types import SimpleNamespace

FOLDER, PACKAGE = sys.argv[1:]
sys.path.insert(0, FOLDER)
logging.disable(logging.CRITICAL)

VERSION = tuple(int(part) for part in import_module(PACKAGE).__version__.split(".")[:2])
IS_VERSION_3 = PACKAGE == "kafka" and VERSION >= (3, 0)

ASSIGNORS = {
    "range": "coordinator.assignors.range.RangePartitionAssignor",
    "roundrobin": "coordinator.assignors.roundrobin.RoundRobinPartitionAssignor",
    "sticky": "coordinator.assignors.sticky.sticky_assignor.StickyPartitionAssignor",
    "cooperative-sticky": "coordinator.assignors.cooperative_sticky.CooperativeStickyAssignor",
}


def load(path):
    module, name = path.rsplit(".", 1)
    return getattr(import_module(f"{PACKAGE}.{module}"), name)


def decoder():
    """Returns a function that turns members into the argument that this release's coordinator gives its assignor."""
    if IS_VERSION_3:
        decode = load("protocol.consumer.metadata.ConsumerProtocolSubscription").decode
        return lambda members: [
            SimpleNamespace(member_id=member_id, group_instance_id=instance_id, metadata=decode(metadata))
            for member_id, instance_id, metadata in members
        ]
    protocol = load("coordinator.protocol.ConsumerProtocol")
    if PACKAGE == "kafka" and VERSION >= (2, 3):
        wrap = load("coordinator.subscription.Subscription")
        return lambda members: {
            member_id: wrap(protocol[0].METADATA.decode(metadata), instance_id)
            for member_id, instance_id, metadata in members
        }
    return lambda members: {member_id: protocol.METADATA.decode(metadata) for member_id, _, metadata in members}


class NeverFinishes(BaseException):
    pass


class MoveCounter:
    """Counts the sticky assignor's moves, so that an endless loop is noticed however fast the machine is."""

    def __init__(self):
        self.moves_left = 0
        movements = load("coordinator.assignors.sticky.partition_movements.PartitionMovements")
        real_move = movements.move_partition

        def counted_move(*args):
            self.moves_left -= 1
            if self.moves_left < 0:
                raise NeverFinishes()
            return real_move(*args)

        movements.move_partition = counted_move


def answer(round_, decode_members, counter):
    assignor = load(ASSIGNORS[round_["protocol"]])()
    cluster = load("cluster.ClusterMetadata")()
    cluster._partitions = {topic: dict.fromkeys(order) for topic, order in round_["partitionOrder"].items()}
    members = [(m["memberId"], m["groupInstanceId"], base64.b64decode(m["metadata"])) for m in round_["members"]]
    counter.moves_left = 500 + 20 * sum(round_["topics"].values())
    try:
        assignments = assignor.assign(cluster, decode_members(members))
    except NeverFinishes:
        return "never finishes"
    except Exception:
        return "throws"
    plan = {member_id: {} for member_id in assignments}
    for member_id, assignment in assignments.items():
        for topic, partition in assignment.partitions():
            plan[member_id].setdefault(topic, []).append(partition)
    return plan


def main():
    decode_members = decoder()
    counter = MoveCounter()
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line), decode_members, counter)), flush=True)


main()
