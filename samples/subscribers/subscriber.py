"""Checks and prints each release of the indices as it is published.

Set MPI_SUBSCRIBER_AMQP to the subscribers' broker address, and MPI_SUBSCRIBER_KEY to a file that holds the output of `mpi audit key`.
"""

import json
import os
import re
import sys
from base64 import b64decode
from pathlib import Path
from typing import NotRequired, TypedDict

import pika
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import load_der_public_key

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


def read_keys(path: str) -> list[bytes]:
    """Returns each public key in a PEM file, in DER."""
    blocks = re.findall(r"-----BEGIN PUBLIC KEY-----(.+?)-----END", Path(path).read_text(), re.DOTALL)
    if not blocks:
        sys.exit(f"There is no key in {path}.")
    return [b64decode(block) for block in blocks]


def is_signed(content: bytes, signature: str, keys: list[bytes]) -> bool:
    for key in map(load_der_public_key, keys):
        try:
            if isinstance(key, ec.EllipticCurvePublicKey):
                key.verify(b64decode(signature), content, ec.ECDSA(SHA256()))
                return True
        except InvalidSignature:
            continue
    return False


def find_problem(body: bytes, own_keys: list[bytes]) -> str | None:
    """Says why the message must not be used, or returns None if it is genuine. See docs/signatures.md."""
    message = json.loads(body)
    signature = message.pop("signature", None)
    if signature is None:
        return "it is not signed"

    # After a rotation, the previous key vouches for the new one.
    trusted = list(own_keys)
    for endorsement in signature["endorsements"]:
        key = b64decode(endorsement["publicKey"])
        if is_signed(key, endorsement["value"], trusted):
            trusted.append(key)

    payload = b64decode(signature["payload"])
    if not is_signed(payload, signature["value"], trusted):
        return "no trusted key signed it"
    return None if message == json.loads(payload)["release"] else "it differs from what was signed"


def show(release: Release) -> None:
    print(release["releaseId"] + (f" supersedes {release['supersedes']}" if "supersedes" in release else ""))
    for index in release["indices"]:
        for month in index["months"][-1:]:
            print(f"  {index['currency']} {index['category']} {month['month']} {month['return']:.2%}", flush=True)


def main() -> None:
    keys = read_keys(os.environ["MPI_SUBSCRIBER_KEY"]) if "MPI_SUBSCRIBER_KEY" in os.environ else []
    if not keys:
        print("MPI_SUBSCRIBER_KEY is not set, so signatures are not checked.", file=sys.stderr)

    with pika.BlockingConnection(pika.URLParameters(os.environ["MPI_SUBSCRIBER_AMQP"])) as connection:
        channel = connection.channel()
        channel.queue_declare(QUEUE, durable=True, arguments={"x-queue-type": "quorum"})
        channel.queue_bind(QUEUE, EXCHANGE)
        print("Waiting for releases.", flush=True)

        latest = 0  # A real subscriber stores this with the figures.
        for delivery, _, body in channel.consume(QUEUE):
            release: Release = json.loads(body)
            if keys and (problem := find_problem(body, keys)):
                print(f"Refused a message: {problem}.", file=sys.stderr)
            elif release["sequence"] > latest:
                # A release may come twice or late. Each holds the whole history, so only a newer one matters.
                show(release)
                latest = release["sequence"]
            channel.basic_ack(delivery.delivery_tag)


if __name__ == "__main__":
    main()
