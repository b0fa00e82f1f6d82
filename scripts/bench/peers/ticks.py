"""Prints ticks as one would by hand in Python."""

import json
import struct
import sys

LAYOUT = struct.Struct("<QI8sqIBBHQi")
NAMES = "ts seq symbol price qty side flags venue order_id delta".split()
encode = json.JSONEncoder(separators=(",", ":")).encode

while chunk := sys.stdin.buffer.read(1024 * LAYOUT.size):
    for values in LAYOUT.iter_unpack(chunk):
        tick = dict(zip(NAMES, values))
        tick["symbol"] = tick["symbol"].split(b"\0")[0].decode()
        tick["side"] = ("buy", "sell")[tick["side"]]
        sys.stdout.write(encode(tick) + "\n")
