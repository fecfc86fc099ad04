"""SSL game logs, with their packets encoded by Google's protobuf."""

import struct
from functools import cache

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

_FIELDS = {
    "Robot": "1 float sure, 2 uint32 id, 3 float x, 4 float y, 5 float heading, 6 float u",
    "Frame": "1 uint32 number, 2 double captured, 3 double sent, 4 uint32 camera, "
    "5 Robot balls, 6 Robot yellow, 7 Robot blue, 80 sint64 of_a_later_release",
    "Packet": "1 Frame detection, 2 bytes geometry",
}


@cache
def _packet_class():
    file, kinds = descriptor_pb2.FileDescriptorProto(name="v"), descriptor_pb2.FieldDescriptorProto
    for name, fields in _FIELDS.items():
        message = file.message_type.add(name=name)
        for number, kind, key in map(str.split, fields.split(", ")):
            field = message.field.add(name=key, number=int(number))
            field.label = kinds.LABEL_REPEATED if kind == "Robot" else kinds.LABEL_OPTIONAL
            if kind in _FIELDS:
                field.type, field.type_name = kinds.TYPE_MESSAGE, kind
            else:
                field.type = getattr(kinds, f"TYPE_{kind.upper()}")
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Packet"))


def robot(number, pose, sure=0.9):
    x, y, heading = pose
    return {"sure": sure, "id": number, "x": 1000 * x, "y": 1000 * y, "heading": heading, "u": 7}


def packet(captured, camera=0, **teams):
    frame = {"number": 300, "captured": captured, "sent": captured + 0.01, "camera": camera}
    frame |= {"balls": [robot(3, (0, 0, 0))], "of_a_later_release": -(2**40)}
    return _packet_class()(detection=frame | teams).SerializeToString()


def geometry():
    return _packet_class()(geometry=bytes(300)).SerializeToString()


def record(received, data, kind=4):
    return struct.pack(">qii", round(received * 1e9), kind, len(data)) + data


def game_log(records):
    return b"SSL_LOG_FILE\0\0\0\1" + b"".join(records)
