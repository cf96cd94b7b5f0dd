import type { Cube } from '../export/cube/cube.js';
import { html, type Markup } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { Site } from '../rdf/site/site.js';
import { count } from './format.js';
import { layout, to } from './layout.js';
import { chips, copyable, section, table } from './parts.js';

const TITLE = 'OPeNDAP';

export function cubesPage(site: Site): Markup {
  const rows = [...site.collections.values()].map((collection) => [
    html`<a href="${to(site, `dap/${collection.slug}`)}">${titleOf(collection)}</a>`,
    [...collection.series.keys()].join(', '),
    count(collection.release.info.fields),
  ]);
  return layout(site, {
    title: TITLE,
    lead: 'Each collection as arrays of fields and times, for xarray, R and other netCDF clients.',
    trail: [],
    content: section('Datasets', table('Datasets', ['Collection', 'Observed', '#Fields'], rows)),
  });
}

export function cubePage(site: Site, { name, attributes, arrays }: Cube): Markup {
  const path = `dap/${name}`;
  const rows = arrays.map((array) => {
    const ranges = array.dimensions.map(({ size }) => `[0:${Math.min(size, 10) - 1}]`).join('');
    return [
      html`<a href="${to(site, `${path}.ascii`)}?${array.name}${encodeURI(ranges)}">${array.name}</a>`,
      array.dimensions.map((dimension) => `${dimension.name} (${count(dimension.size)})`).join(', '),
      array.attributes.long_name,
      array.attributes.units,
    ];
  });
  const content = [
    section('Open it', [
      html`<p class="hint">Give this address to <code>xarray.open_dataset</code>, or to any other client of DAP2.</p>`,
      copyable(site.iris.at(path)),
      chips([
        ['Structure (DDS)', to(site, `${path}.dds`)],
        ['Attributes (DAS)', to(site, `${path}.das`)],
        ['The collection', to(site, `doc/collection/${name}.html`)],
      ]),
    ]),
    section('Arrays', [
      html`<p class="hint">Each link shows the first values. Change the ranges in its address for others.</p>`,
      table('Arrays', ['Name', 'Dimensions', 'Holds', 'Unit'], rows),
    ]),
  ];
  return layout(site, { title: `Arrays of ${attributes.title}`, trail: [[TITLE, site.iris.at('dap')]], content });
}
