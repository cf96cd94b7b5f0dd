import { statSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../errors.js';
import { slugify } from '../fields/ids.js';
import { readRdf } from '../read/rdf.js';
import { type NewGraph, newReleaseId } from '../store/changes.js';
import type { Catalogue } from '../store/format.js';
import type { Workspace } from '../store/workspace.js';
import type { SourceFile } from './inputs.js';
import type { IngestOptions } from './options.js';
import type { IngestReport } from './report.js';

/** Writes each RDF file that is not published as it stands. */
export async function stageGraphs(
  files: SourceFile[],
  catalogue: Catalogue,
  workspace: Workspace,
  options: Omit<IngestOptions, 'mapping'>,
  report: IngestReport,
): Promise<NewGraph[]> {
  const graphs: NewGraph[] = [];
  for (const { path, name, sha256, rdfSyntax } of files) {
    if (rdfSyntax === undefined) continue;
    const slug = (files.length === 1 ? options.collection : undefined) ?? slugify(parse(name).name);
    if (report.graphs.some((other) => other.slug === slug))
      throw new InputError(`Two files would be the graph ${slug}. Rename ${path}.`);
    let entry = catalogue.graphs.find((graph) => graph.slug === slug && graph.sha256 === sha256);
    if (!entry) {
      const lines = await readRdf(path, rdfSyntax, options);
      const [file, created] = [workspace.file(`${slug}.nt`), new Date().toISOString()];
      writeFileSync(file, lines.join(''));
      entry = {
        slug,
        id: newReleaseId(created),
        created,
        source: name,
        sha256,
        triples: lines.length,
        bytes: statSync(file).size,
      };
      graphs.push({ entry, file });
    }
    report.graphs.push({ slug, triples: entry.triples });
  }
  return graphs;
}
