meta:
  id: tick
  endian: le
seq:
  - {id: ts, type: u8}
  - {id: seq, type: u4}
  - {id: symbol, type: strz, size: 8, encoding: UTF-8}
  - {id: price, type: s8}
  - {id: qty, type: u4}
  - {id: side, type: u1}
  - {id: flags, type: u1}
  - {id: venue, type: u2}
  - {id: order_id, type: u8}
  - {id: delta, type: s4}
