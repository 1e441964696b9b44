"""Writes avro.json: messages from Apache's Python encoder, each beside the JSON that it must become."""
import datetime
import decimal
import io
import json
import pathlib
import struct

import avro.io
import avro.schema


def record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": key, "type": value} for key, value in fields.items()]}


def logical(kind, name, **more):
    return {"type": kind, "logicalType": name, **more}


def scoring(**inputs):
    return record(
        "Scoring", request_id="string", at=logical("long", "timestamp-millis"),
        request=record("Request", inputs=record("Inputs", **inputs)),
        response=["null", record("Response", scores={"type": "map", "values": "double"})])


def case(name, schema, value, expected):
    body = io.BytesIO()
    avro.io.DatumWriter(avro.schema.parse(json.dumps(schema))).write(value, avro.io.BinaryEncoder(body))
    return {"name": name, "schema": schema, "message": (struct.pack(">bI", 0, 1) + body.getvalue()).hex(), "json": expected}


def prediction(inputs, at):
    return {"request_id": "r1", "at": at, "request": {"inputs": inputs}, "response": {"scores": {"crop": 0.25, "soil": 0.75}}}


NOON, NOON_TEXT = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.timezone.utc), "2026-03-01T12:00:00.0000000Z"
PRIMITIVES = {"yes": True, "small": -7, "large": 2**62, "single": 0.1, "real": -1e-300, "text": 'größe "5"', "nothing": None}
NESTED = {"rows": [[1, 2], [], [3]], "plan": "pro", "either": "x", "next": {"rows": [], "plan": "free", "either": 5, "next": None}}
BEFORE, AFTER = {"x": 1.5, "y": None}, {"added": "new", "y": 2, "x": 1.5}
CASES = [
    case("primitives",
         record("P", yes="boolean", small="int", large="long", single="float", real="double", text="string", nothing="null"),
         PRIMITIVES, PRIMITIVES),
    case("nested",
         record("N", rows={"type": "array", "items": {"type": "array", "items": "int"}},
                plan={"type": "enum", "name": "Plan", "symbols": ["free", "pro"]}, either=["null", "int", "string"], next=["null", "N"]),
         NESTED, NESTED),
    case("bytes and NaN",
         record("B", text="bytes", key={"type": "fixed", "name": "Key", "size": 3}, gap="double"),
         {"text": b"abc", "key": b"\xff\x00\x10", "gap": float("nan")}, {"text": "abc", "key": "ff0010", "gap": "NaN"}),
    case("logical types",
         record("L", day=logical("int", "date"), micros=["null", logical("long", "timestamp-micros")],
                amount=logical("bytes", "decimal", precision=9, scale=2), odd=logical("long", "made-up"),
                fee={"type": "fixed", "name": "Fee", "size": 4, "logicalType": "decimal", "precision": 8, "scale": 3}),
         {"day": NOON.date(), "micros": NOON, "amount": decimal.Decimal("-3433.13"), "odd": 4, "fee": decimal.Decimal("0.005")},
         {"day": "2026-03-01", "micros": NOON_TEXT, "amount": -3433.13, "odd": 4, "fee": 0.005}),
    case("prediction", scoring(x="double", y=["null", "int"]), prediction(BEFORE, NOON), prediction(BEFORE, NOON_TEXT)),
    case("evolved prediction", scoring(added="string", y="long", x="float"), prediction(AFTER, NOON), prediction(AFTER, NOON_TEXT)),
]
LINES = ",\n".join(json.dumps(each, ensure_ascii=False) for each in CASES)
pathlib.Path(__file__).with_name("avro.json").write_text(f"[\n{LINES}\n]\n", encoding="utf-8")
