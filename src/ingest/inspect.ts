import { InputError } from '../errors.js';
import type { About } from '../fields/metadata.js';
import { countryOfMost } from '../geo/countries.js';
import { emptyExtent, extend, narrowest } from '../geo/extent.js';
import type { Box } from '../geo/shape.js';
import { chooseColumns } from '../mapping/draft/choose.js';
import type { Choice } from '../mapping/draft/evidence.js';
import { type Fitting, fittingMapping } from '../mapping/fit.js';
import { type ColumnProfile, type ProfiledRow, profileColumns } from '../mapping/profile.js';
import { chooseLayers, describeLayer, findLayers } from '../read/open.js';
import { SITE_ROWS } from '../read/site.js';
import type { Source } from '../read/source.js';
import { openTemporaryWorkspace } from '../store/workspace.js';
import { declaredVersion } from '../validate/checker.js';
import { identify, metadataOf, stemOf } from './inputs.js';
import type { Settings } from './job.js';
import type { IngestOptions } from './options.js';
import { peek, placeSource } from './placement.js';
import type { Finding } from './report.js';
import { readContext, settle, withSource } from './run-job.js';
import { type Measured, measuredAt } from './shape-batch.js';
import { ShapeWorkers } from './shapes.js';

/** Columns are described from the first rows. The extent is that of all. */
export const PROFILED_ROWS = 50_000;

export interface Contents {
  format: string;
  /** The fiboa or Vecorel version that it declares. */
  version: string | undefined;
  about: About;
  crs: string | undefined;
  rows: number;
  /** In CRS84. Undefined if the CRS is missing. */
  extent: Box | undefined;
  /** That of most of the first rows. Undefined in the open sea. */
  country: string | undefined;
  columns: ColumnProfile[];
  /** One column, or several, whose values tell the rows apart. */
  key: string[] | undefined;
  /** The columns that a draft takes as the id, the crop, the area and the date, and why. */
  choices: Choice[];
  /** The shipped mapping that fits. */
  shipped: Fitting | undefined;
  notes: string[];
}

export interface Inspection {
  /** What its collection would be called. */
  name: string;
  layers: { name: string; file: string; rows: number | undefined; description: string; chosen: boolean }[];
  /** Undefined if a layer must be chosen first. `problem` then says so. */
  contents: Contents | undefined;
  problem?: string;
}

export async function inspect(source: string, options: Omit<IngestOptions, 'mapping'>): Promise<Inspection> {
  const fetched: Finding[] = [];
  const [file] = await identify([source], options, fetched);
  if (file!.rdfSyntax)
    throw new InputError(`${file!.label} is RDF, not a table of fields. "fieldgraph ingest" publishes it as a graph.`);
  const settings = await settle({ ...options, mapping: undefined }, [file!]);
  const [workspace, workers] = [openTemporaryWorkspace(), new ShapeWorkers()];
  try {
    const all = await findLayers(file!, readContext(settings, workspace));
    const listed = (chosen: unknown[]): Inspection['layers'] =>
      all.map((layer) => ({
        name: layer.name,
        file: layer.file,
        rows: layer.rows,
        description: describeLayer(layer, all),
        chosen: chosen.includes(layer),
      }));
    let chosen: typeof all;
    try {
      chosen = chooseLayers(all, file!.label, settings.layer);
    } catch (error) {
      if (!(error instanceof InputError) || settings.layer !== undefined) throw error;
      return { name: stemOf(file!), layers: listed([]), contents: undefined, problem: error.message };
    }
    const sample: ProfiledRow[] = [];
    const extent = emptyExtent();
    const parts: Omit<Contents, 'columns' | 'key' | 'choices' | 'shipped' | 'extent' | 'country'>[] = [];
    let declarations: Source['declarations'] = new Map();
    for (const layer of chosen) {
      await withSource(layer, async (opened) => {
        await readThrough(opened, layer.file, settings, workers, sample, (box) => extend(extent, box));
        const metadata = metadataOf(file!, opened.header);
        declarations = opened.declarations;
        parts.push({
          format: opened.format,
          version: declaredVersion(metadata),
          about: metadata.about,
          crs: settings.crs ?? opened.crs,
          rows: opened.rowCount,
          notes: [...fetched.map(({ message }) => message), ...opened.notes],
        });
      });
    }
    const columns = profileColumns(sample, declarations);
    const choices = chooseColumns(sample, columns, parts[0]!.format);
    const box = extent.box[1] <= extent.box[3] ? narrowest(extent) : undefined;
    const boxes = sample.flatMap((row) => (row.box ? [row.box] : []));
    const contents: Contents = {
      ...parts[0]!,
      rows: parts.reduce((sum, { rows }) => sum + rows, 0),
      extent: box,
      country: countryOfMost(boxes.slice(0, SITE_ROWS).flatMap((some) => some.slice(0, 2)))?.name,
      columns,
      key: choices.find(({ target }) => target === 'id')?.columns,
      choices,
      shipped: fittingMapping(
        columns.map(({ name }) => name),
        boxes,
        [file!.name],
      ),
    };
    return { name: stemOf(file!), layers: listed(chosen), contents };
  } finally {
    await workers.close();
    workspace.close();
  }
}

async function readThrough(
  source: Source,
  label: string,
  settings: Settings,
  workers: ShapeWorkers,
  sample: ProfiledRow[],
  addBox: (box: Box) => void,
): Promise<void> {
  const [first, batches] = await peek(source.batches());
  const add = ({ id, properties }: (typeof first)[number], measured?: Measured): void => {
    const { area = null, perimeter = null, box } = measured ?? {};
    if (sample.length < PROFILED_ROWS)
      sample.push({ properties: id == null ? properties : { id, ...properties }, area, perimeter, box });
  };
  const placement = await placeSource(source, label, first, settings, workers).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    source.notes.push(error.message);
  });
  if (!placement) {
    for await (const rows of batches) {
      settings.signal?.throwIfAborted();
      for (const row of rows) add(row);
    }
    return;
  }
  for await (const [rows, shapes] of workers.normalise(batches, placement)) {
    settings.signal?.throwIfAborted();
    for (const [index, row] of rows.entries()) {
      const measured = shapes.rejections.has(index) ? undefined : measuredAt(shapes, index);
      if (measured) addBox(measured.box);
      add(row, measured);
    }
  }
}
