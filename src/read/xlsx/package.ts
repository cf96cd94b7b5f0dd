// An XLSX file is a ZIP of XML parts, which are read without being unpacked.
import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { InputError, messageOf } from '../../errors.js';
import type { Place, ReadOptions } from '../source.js';
import { unicodeEncoding } from '../text/decode.js';
import { unpackingLimit, unpacksTooFar } from '../unpacking-limit.js';
import { type XmlElement, xmlRecords } from '../xml/records.js';

export interface Package {
  /** The elements of these names in a part. A part that is missing has none. */
  records(part: string | undefined, ...names: string[]): AsyncGenerator<XmlElement[]>;
  all(part: string | undefined, ...names: string[]): Promise<XmlElement[]>;
  /** The parts that one refers to, each with the last word of the reference's type. */
  relations(part: string): Promise<{ id: string; type: string; part: string }[]>;
}

const openZip = promisify<string, Options, ZipFile>(yauzl.open);

export function packageAt({ path, label }: Place, { maxUnpackedBytes }: ReadOptions): Package {
  const limit = maxUnpackedBytes ?? unpackingLimit(statSync(path).size);

  async function* textOf(part: string): AsyncGenerator<string> {
    let zip: ZipFile | undefined;
    try {
      zip = await openZip(path, { lazyEntries: true, autoClose: false });
      const entry = await entryOf(zip, part);
      if (!entry) return;
      // The library holds an entry to the size that it states.
      if (entry.uncompressedSize > limit) throw unpacksTooFar(label, limit);
      let [sum, decoder]: [number, InstanceType<typeof TextDecoder> | undefined] = [0, undefined];
      for await (const bytes of await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry)) {
        sum = crc32(bytes, sum);
        decoder ??= new TextDecoder(unicodeEncoding(bytes as Buffer));
        yield decoder.decode(bytes as Buffer, { stream: true });
      }
      if (sum !== entry.crc32) throw new Error(`the checksum of ${part} is wrong`);
    } catch (cause) {
      if (cause instanceof InputError) throw cause;
      const why = messageOf(cause).replace(/\.$/, '');
      throw new InputError(`${label} cannot be read as XLSX; it may be damaged or an incomplete download (${why}).`, {
        cause,
      });
    } finally {
      if (zip) await closed(zip);
    }
  }

  const records: Package['records'] = async function* (part, ...names) {
    if (part) yield* xmlRecords(textOf(part), `${label} (${part})`, ({ name }) => names.includes(name));
  };
  const all: Package['all'] = async (part, ...names) => {
    const found: XmlElement[] = [];
    for await (const some of records(part, ...names)) found.push(...some);
    return found;
  };
  return {
    records,
    all,
    async relations(part) {
      const { dir, base } = posix.parse(part);
      return (await all(posix.join(dir, '_rels', `${base}.rels`), 'Relationship')).map(
        ({ attributes: { Id = '', Type = '', Target = '' } }) => ({
          id: Id,
          type: posix.basename(Type),
          part: posix.resolve('/', dir, Target).slice(1),
        }),
      );
    },
  };
}

function entryOf(zip: ZipFile, part: string): Promise<Entry | undefined> {
  return new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) =>
      entry.fileName.toLowerCase() === part.toLowerCase() ? resolve(entry) : zip.readEntry(),
    );
    zip.on('end', () => resolve(undefined)).on('error', reject);
    zip.readEntry();
  });
}

/** Windows cannot delete a file that is still open. */
function closed(zip: ZipFile): Promise<unknown> {
  return new Promise((resolve) => zip.on('close', resolve).on('error', resolve).close());
}
