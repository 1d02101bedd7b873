"""Receives Tilewright's callbacks on loopback, checks their signatures, and prints each job once.

Usage: TILEWRIGHT_CALLBACK_SECRET=... python3 callback_receiver.py PORT

The signature is that of Standard Webhooks, https://www.standardwebhooks.com/.
"""

import base64
import hmac
import json
import os
import sys
import time
from email.message import Message
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, HTTPServer

SECRET = base64.b64decode(
    os.environ["TILEWRIGHT_CALLBACK_SECRET"].removeprefix("whsec_")
)
# An older callback may be a recording that someone plays back. Each retry is signed afresh.
MAX_AGE_S = 300
MAX_BODY_BYTES = 1 << 20

# A callback may arrive twice. A real receiver keeps these ids in its database.
handled_ids: set[str] = set()


def is_authentic(headers: Message, body: bytes) -> bool:
    job_id = headers.get("webhook-id", "")
    timestamp = headers.get("webhook-timestamp", "")
    if not timestamp.isdecimal() or abs(time.time() - float(timestamp)) > MAX_AGE_S:
        return False

    digest = hmac.digest(SECRET, f"{job_id}.{timestamp}.".encode() + body, "sha256")
    expected = b"v1," + base64.b64encode(digest)
    # There are several signatures while a secret is being replaced.
    signatures = headers.get("webhook-signature", "").encode().split()
    return any(hmac.compare_digest(expected, given) for given in signatures)


class Receiver(BaseHTTPRequestHandler):
    timeout = 10

    def do_POST(self) -> None:
        self.send_response(self.receive())
        self.end_headers()

    def receive(self) -> HTTPStatus:
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal() or int(length) > MAX_BODY_BYTES:
            return HTTPStatus.BAD_REQUEST
        body = self.rfile.read(int(length))
        if not is_authentic(self.headers, body):
            return HTTPStatus.UNAUTHORIZED

        job = json.loads(body)
        if job["id"] not in handled_ids:
            handled_ids.add(job["id"])
            print(job["id"], job["status"], json.dumps(job["metadata"]), flush=True)
        return HTTPStatus.NO_CONTENT


if __name__ == "__main__":
    HTTPServer(("127.0.0.1", int(sys.argv[1])), Receiver).serve_forever()
