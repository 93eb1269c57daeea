"""Prints each release of the indices as it is published. Set MPI_SUBSCRIBER_AMQP to the subscribers' broker address."""

import json
import os
from typing import NotRequired, TypedDict

import pika

EXCHANGE = "mpi.index-published"
# The shared login may use any name that starts with "subscriber.". `mpi subscriber add` gives another login's queue.
QUEUE = os.environ.get("MPI_SUBSCRIBER_QUEUE", "subscriber.python-example")

Month = TypedDict("Month", {"month": str, "return": float, "level": float})


class Index(TypedDict):
    currency: str
    category: str
    months: list[Month]


class Release(TypedDict):
    releaseId: str
    sequence: int
    supersedes: NotRequired[str]
    indices: list[Index]


def show(release: Release) -> None:
    print(release["releaseId"] + (f" supersedes {release['supersedes']}" if "supersedes" in release else ""))
    for index in release["indices"]:
        for month in index["months"][-1:]:
            print(f"  {index['currency']} {index['category']} {month['month']} {month['return']:.2%}", flush=True)


def main() -> None:
    with pika.BlockingConnection(pika.URLParameters(os.environ["MPI_SUBSCRIBER_AMQP"])) as connection:
        channel = connection.channel()
        channel.queue_declare(QUEUE, durable=True, arguments={"x-queue-type": "quorum"})
        channel.queue_bind(QUEUE, EXCHANGE)
        print("Waiting for releases.", flush=True)

        latest = 0  # A real subscriber stores this with the figures.
        for delivery, _, body in channel.consume(QUEUE):
            release: Release = json.loads(body)
            # A release may come twice or late. Each holds the whole history, so only a newer one matters.
            if release["sequence"] > latest:
                show(release)
                latest = release["sequence"]
            channel.basic_ack(delivery.delivery_tag)


if __name__ == "__main__":
    main()
