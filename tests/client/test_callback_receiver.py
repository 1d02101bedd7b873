"""The example receiver accepts only what Standard Webhooks calls authentic."""

import runpy
import time
from email.message import Message
from pathlib import Path

import pytest

RECEIVER = Path(__file__).parents[2] / "examples/callback_receiver.py"
SECRET = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYX"
SENT_AT = 1_800_000_000
BODY = b'{"id":"job"}'
# The HMAC of `job.1800000000.` and the body, by `openssl dgst -sha256 -mac HMAC`.
SIGNATURE = "v1,zeSYwyt6ptqvv0RyC/GXIiC0BkJrHIuWmzVyOBfVk3g="


@pytest.mark.parametrize(
    ("signature", "body", "age_s", "is_accepted"),
    [
        (SIGNATURE, BODY, 0, True),
        (f"v1,b2xk {SIGNATURE}", BODY, 0, True),
        (SIGNATURE, BODY + b" ", 0, False),
        (SIGNATURE, BODY, 3600, False),
        ("v1,b2xk", BODY, 0, False),
        ("", BODY, 0, False),
    ],
)
def test_only_a_recent_signed_callback_is_accepted(
    signature, body, age_s, is_accepted, monkeypatch
):
    monkeypatch.setenv("TILEWRIGHT_CALLBACK_SECRET", SECRET)
    monkeypatch.setattr(time, "time", lambda: SENT_AT + age_s)
    headers = Message()
    headers["webhook-id"] = "job"
    headers["webhook-timestamp"] = str(SENT_AT)
    headers["webhook-signature"] = signature
    assert runpy.run_path(str(RECEIVER))["is_authentic"](headers, body) is is_accepted
