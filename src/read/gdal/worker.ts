import { loadGdal, withString } from '../../geo/gdal.js';
import { answerCalls } from '../../threads.js';
import { type FileSystem, protectInput, show } from '../emscripten.js';

export interface Dataset {
  driver: string;
  /** The real files, by the extension that GDAL sees them with. The first is the one that it opens. */
  files: [extension: string, path: string][];
  openOptions: string[];
  settings: Record<string, string>;
}

export interface Translation {
  layer: string;
  /** A folder, and the name of the file to write in it. */
  folder: string;
  name: string;
  args: string[];
}

const VECTOR_WITH_ERRORS = 0x04 | 0x40;
const FAILURE = 3;

const gdal = await loadGdal();
const { FS: files, NODEFS } = gdal as unknown as { FS: FileSystem; NODEFS: unknown };
const native = gdal as unknown as Record<`_${string}`, (...args: number[]) => number>;
const call = (name: string, ...args: number[]): number => native[`_${name}`]!(...args);
files.mkdir('/in');
protectInput(files);
let dataset = 0;
/** What `close` must take back, so that the next dataset finds nothing of this one. */
const undo: (() => void)[] = [];

/** The worker ends soon, so these few bytes are not freed. */
function string(text: string): number {
  const bytes = Buffer.from(`${text}\0`);
  const pointer = gdal._malloc(bytes.length);
  gdal.HEAPU8.set(bytes, pointer);
  return pointer;
}

function list(texts: string[]): number {
  const pointers = Uint32Array.from([...texts.map(string), 0]);
  const pointer = gdal._malloc(pointers.byteLength);
  gdal.HEAPU8.set(new Uint8Array(pointers.buffer), pointer);
  return pointer;
}

function checked(pointer: number): number {
  if (pointer !== 0 && call('CPLGetLastErrorType') < FAILURE) return pointer;
  throw new Error(
    gdal
      .UTF8ToString(gdal._CPLGetLastErrorMsg())
      .replace(/`?\/in\/source(\.\w+)'?/g, 'the $1')
      .replace(/\.$/, '') || 'GDAL gives no reason',
  );
}

function mount(real: string, path: string): void {
  show(files, NODEFS, real, path);
  undo.push(() => {
    files.unmount(path);
    files.rmdir(path);
  });
}

/** GDAL is shown the dataset's own files and no others, may use one driver, and has no network. */
function open({ driver, files: shown, openOptions, settings }: Dataset): string {
  for (const [extension, path] of shown) mount(path, `/in/source.${extension}`);
  for (const [name, value] of Object.entries(settings)) {
    call('CPLSetConfigOption', string(name), string(value));
    undo.push(() => call('CPLSetConfigOption', string(name), 0));
  }
  dataset = withString(gdal, `/in/source.${shown[0]![0]}`, (path) =>
    call('GDALOpenEx', path, VECTOR_WITH_ERRORS, list([driver]), list(openOptions), 0),
  );
  if (dataset !== 0) call('CPLErrorReset');
  const info = call(
    'GDALVectorInfo',
    checked(dataset),
    call('GDALVectorInfoOptionsNew', list(['-json', '-so', '-al', '-noextent', '-nomd']), 0),
  );
  call('CPLErrorReset');
  return gdal.UTF8ToString(checked(info));
}

function translate({ layer, folder, name, args }: Translation): void {
  mount(folder, '/out');
  const sources = gdal._malloc(4);
  new DataView(gdal.HEAPU8.buffer).setUint32(sources, dataset, true);
  const options = checked(call('GDALVectorTranslateOptionsNew', list([...args, layer]), 0));
  call('GDALClose', checked(call('GDALVectorTranslate', string(`/out/${name}`), 0, 1, sources, options, 0)));
}

function close(_: undefined): void {
  call('GDALClose', dataset);
  dataset = 0;
  for (const step of undo.splice(0).reverse()) step();
  call('CPLErrorReset');
}

const handlers = { open, translate, close };
export type GdalHandlers = typeof handlers;
answerCalls(handlers);
