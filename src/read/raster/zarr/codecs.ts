// Zarrita's codecs trust their input. These take their places, so that a cut or damaged chunk is never read as values.
import { unzipSync } from 'node:zlib';
import { registry } from 'zarrita';
import { InputError, quote } from '../../../errors.js';
import type { Value } from '../../../fields/value.js';
import { MAX_CHUNK_BYTES } from './files.js';
import { type Node, objectIn } from './hierarchy.js';

type Decode = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>;
type Entry = NonNullable<ReturnType<typeof registry.get>>;

/** Castagnoli's polynomial, reflected (RFC 3720, appendix B.4). */
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

const wordAt = (bytes: Uint8Array, at: number): number =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(at, true);

function checked(bytes: Uint8Array): Uint8Array {
  const end = bytes.length - 4;
  let crc = -1;
  for (let i = 0; i < end; i++) crc = CRC_TABLE[(crc ^ bytes[i]!) & 255]! ^ (crc >>> 8);
  if (end < 0 || ~crc >>> 0 !== wordAt(bytes, end)) throw new Error('its checksum is wrong');
  return bytes.subarray(0, end);
}

function unzipped(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(unzipSync(bytes, { maxOutputLength: MAX_CHUNK_BYTES }));
}

function own(decode: Decode, more: object = {}): Entry {
  return (async () => ({ fromConfig: () => ({ kind: 'bytes_to_bytes', decode, ...more }) })) as unknown as Entry;
}

/** The library's codec, for bytes whose header passes a test. */
function guarded(name: string, isSound: (bytes: Uint8Array) => boolean): Entry {
  const load = registry.get(name)!;
  return own(async (bytes) => {
    if (!isSound(bytes)) throw new Error('its header does not fit its length');
    // The settings are only for writing.
    const codec = (await load()).fromConfig({}, undefined as never) as unknown as { decode: Decode };
    return codec.decode(bytes);
  });
}

/** RFC 8878, section 3.1.1.1: the size of the content, if the frame names it in four or eight bytes. */
function isSoundZstd(bytes: Uint8Array): boolean {
  const flags = bytes[4] ?? 0;
  const at = 5 + (flags & 32 ? 0 : 1) + [0, 1, 2, 4][flags & 3]!;
  if (bytes.length < 9 || flags < 128) return bytes.length >= 9;
  return bytes.length >= at + 8 && wordAt(bytes, at) <= MAX_CHUNK_BYTES && (flags < 192 || wordAt(bytes, at + 4) === 0);
}

const CODECS: Record<string, Entry> = {
  // Blosc's header has the length of the content at byte 4, and its own at byte 12.
  blosc: guarded(
    'blosc',
    (bytes) => bytes.length >= 16 && wordAt(bytes, 12) === bytes.length && wordAt(bytes, 4) <= MAX_CHUNK_BYTES,
  ),
  lz4: guarded('lz4', (bytes) => bytes.length > 4 && wordAt(bytes, 0) <= MAX_CHUNK_BYTES),
  zstd: guarded('zstd', isSoundZstd),
  gzip: own(unzipped),
  zlib: own(unzipped),
  crc32c: own(checked, { computeEncodedSize: (size: number) => size + 4 }),
};

for (const [name, entry] of Object.entries(CODECS)) registry.set(name, entry).set(`numcodecs.${name}`, entry);

/** Those of Zarr 3, with the ones inside shards. */
function namesOf(codecs: Value | undefined): string[] {
  return [codecs ?? []]
    .flat()
    .map(objectIn)
    .flatMap(({ name, configuration }) => {
      const { codecs: inner, index_codecs: ofIndex } = objectIn(configuration);
      return name === 'sharding_indexed' ? [...namesOf(inner), ...namesOf(ofIndex)] : String(name ?? '');
    });
}

/** Zarrita would meet an unknown codec in a promise that nothing awaits, which ends the process. */
export function requireCodecs({ version, metadata }: Node, label: string): void {
  const ids = [metadata.filters ?? [], metadata.compressor ?? []].flat().map((codec) => objectIn(codec).id ?? '');
  const names =
    version === 3
      ? namesOf(metadata.codecs)
      : ids.filter((id) => id !== 'fixedscaleoffset').map((id) => `numcodecs.${id}`);
  const unknown = names.find((name) => !registry.has(name));
  if (unknown !== undefined)
    throw new InputError(
      `${label} needs the codec ${quote(unknown)}, which is not read. Write it with Zstandard, Blosc, LZ4 or gzip.`,
    );
}
