import { measure } from '../geo/measure.js';
import type { Shape } from '../geo/shape.js';
import { html, type Markup } from '../markup.js';
import type { Site } from '../rdf/site/site.js';
import { type Found, fieldTable } from './crops.js';
import { hectares } from './format.js';
import { type Alternate, layout } from './layout.js';
import { columns, reuse, section } from './parts.js';
import { shapeMap } from './resource.js';

export function boundaryPage(site: Site, hash: string, shape: Shape, found: Found[], alternates: Alternate[]): Markup {
  const fields =
    found.length > 0
      ? fieldTable(site, found, true)
      : html`<p class="notice">Only earlier releases have a field with this shape.</p>`;
  const content = columns(shapeMap(site, shape), [
    section('Fields with this shape', fields),
    reuse(site, site.iris.boundary(hash), alternates),
  ]);
  const lead = `A shape${shape.dimension === 2 ? ` of ${hectares(measure(shape).area)}` : ''}. Each field that has it keeps what its own source says.`;
  return layout(site, {
    title: `Boundary ${hash.slice(0, 8)}`,
    kind: 'Boundary',
    trail: [],
    lead,
    content,
    alternates,
  });
}
