// Parquet keeps an instant in UTC. Arrow, and so pandas and Polars, keep its zone in a schema of their own.
import { ByteBuffer } from 'flatbuffers';

/** In Arrow's Schema.fbs, of the union Type. */
const TIMESTAMP = 10;

/** The time zone of each column that has one, from the metadata "ARROW:schema". */
export function zonesIn(base64: unknown): Map<string, string> {
  const zones = new Map<string, string>();
  if (typeof base64 !== 'string') return zones;
  const bytes = Buffer.from(base64, 'base64');
  // The message follows its length, and since Arrow 0.15 a marker before that.
  const buffer = new ByteBuffer(bytes.subarray(bytes[3] === 0xff ? 8 : 4));
  const member = (table: number, index: number): number => {
    const offset = buffer.__offset(table, 4 + 2 * index);
    return offset && table + offset;
  };
  const fields = member(buffer.__indirect(member(buffer.__indirect(0), 2)), 1);
  for (let i = 0; fields && i < Math.min(buffer.__vector_len(fields), bytes.length / 4); i++) {
    const field = buffer.__indirect(buffer.__vector(fields) + 4 * i);
    const zone = buffer.readUint8(member(field, 2)) === TIMESTAMP && member(buffer.__indirect(member(field, 3)), 1);
    if (zone) zones.set(String(buffer.__string(member(field, 0))), String(buffer.__string(zone)));
  }
  return zones;
}
