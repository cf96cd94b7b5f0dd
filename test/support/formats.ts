import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { tempFile, tempFolder } from './files.js';

const require = createRequire(import.meta.url);

/** Converts GeoJSON with the GDAL in gdal3.js, and gives the folder that holds the result, called "fields". */
export async function convert(content: unknown, ...args: string[]) {
  const gdal = await require('gdal3.js/node')({
    path: relative('.', dirname(require.resolve('gdal3.js'))),
    errorHandler() {},
    logHandler() {},
  });
  const { FS } = gdal.Module;
  const { datasets } = await gdal.open(tempFile(content).replaceAll('\\', '/'));
  await gdal.ogr2ogr(datasets[0], args, 'fields');
  await gdal.close(datasets[0]);
  const folder = tempFolder();
  const save = (name: string) => {
    if (!FS.isDir(FS.stat(`/output/${name}`).mode)) {
      writeFileSync(join(folder, name), FS.readFile(`/output/${name}`));
      return FS.unlink(`/output/${name}`);
    }
    mkdirSync(join(folder, name));
    for (const inner of FS.readdir(`/output/${name}`)) if (inner[0] !== '.') save(`${name}/${inner}`);
    FS.rmdir(`/output/${name}`);
  };
  for (const name of FS.readdir('/output')) if (name.startsWith('fields')) save(name);
  return folder;
}

/** A ZIP archive without compression. An entry with a `link` is a symbolic link to that. */
export function zip(entries: Record<string, Buffer | string | { link: string }>) {
  const [files, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, entry] of Object.entries(entries)) {
    const link = typeof entry === 'object' && 'link' in entry;
    const [name, data] = [Buffer.from(path), Buffer.from(link ? entry.link : entry)];
    const common = Buffer.alloc(26);
    common.writeUInt16LE(20, 0);
    common.writeUInt32LE(crc32(data), 10);
    common.writeUInt32LE(data.length, 14);
    common.writeUInt32LE(data.length, 18);
    common.writeUInt16LE(name.length, 22);
    const tail = Buffer.alloc(14);
    tail.writeUInt32LE((link ? 0o120777 : 0o100644) * 2 ** 16, 6);
    tail.writeUInt32LE(offset, 10);
    files!.push(Buffer.from('PK\x03\x04'), common, name, data);
    directory!.push(Buffer.from('PK\x01\x02\x14\x03'), common, tail, name);
    offset += 30 + name.length + data.length;
  }
  const end = Buffer.from('PK\x05\x06'.padEnd(22, '\0'));
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(entries).length, at);
  end.writeUInt32LE(Buffer.concat(directory!).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...files!, ...directory!, end]);
}

export function shapefileParts(folder: string, prefix = 'fields') {
  return Object.fromEntries(
    ['shp', 'shx', 'dbf', 'prj'].map((extension) => [
      `${prefix}.${extension}`,
      readFileSync(join(folder, `fields.${extension}`)),
    ]),
  );
}
