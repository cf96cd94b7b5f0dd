import { cropOf, type Field } from '../fields/field.js';
import type { CropTotal } from '../fields/summary.js';
import { type Content, html, type Markup } from '../markup.js';
import { cropScheme, HCAT_SCHEME } from '../rdf/lift/rules.js';
import type { PublishedCollection, Site } from '../rdf/site/site.js';
import { sum } from '../rdf/site/void.js';
import type { Iri } from '../rdf/terms.js';
import { currentRelease } from '../store/catalogue.js';
import { hectares } from './format.js';
import { table } from './parts.js';
import { labelIn, link } from './terms.js';

/** So many crops have a colour of their own. The style sheet names them c0 to c8. */
export const COLOURS = 9;

export interface Crop extends CropTotal {
  iri: Iri;
  label: string;
  colour: string;
}

const known = new WeakMap<PublishedCollection, Map<string, Crop>>();

/** A collection's crops by their codes, the largest first: its own, or else HCAT's. */
export function cropsOf(site: Site, collection: PublishedCollection): Map<string, Crop> {
  if (!known.has(collection)) {
    const { crops, hcat } = collection.release.info;
    const [scheme, totals] = crops.length > 0 ? [cropScheme(collection.slug), crops] : [HCAT_SCHEME, hcat];
    const ranked = totals
      .toSorted((a, b) => b.area - a.area)
      .map((total, rank): [string, Crop] => {
        const iri = site.iris.concept(scheme, total.code);
        const label = labelIn(site.subjects.get(iri)) ?? total.code;
        return [total.code, { ...total, iri, label, colour: rank < COLOURS ? `c${rank}` : 'other' }];
      });
    known.set(collection, new Map(ranked));
  }
  return known.get(collection)!;
}

export function cropOfField(site: Site, collection: PublishedCollection, { properties }: Field): Crop | undefined {
  return cropsOf(site, collection).get(cropOf(properties) ?? '');
}

export function colourOf(site: Site, collection: PublishedCollection, field: Field): string {
  return cropOfField(site, collection, field)?.colour ?? (cropsOf(site, collection).size > 0 ? 'other' : 'plain');
}

export function swatch(colour: string): Markup {
  return html`<span class="swatch ${colour}"></span>`;
}

export function cropHtml(site: Site, collection: PublishedCollection, field: Field): Content {
  const crop = cropOfField(site, collection, field);
  return crop ? [swatch(crop.colour), link(site, crop.iri, crop.label)] : field.properties['crop:name']?.toString();
}

/** Of all the collection's crops, or of those that some of its fields have. */
export function legend(site: Site, collection: PublishedCollection, fields?: Field[]): Content {
  const shown = fields && new Set(fields.map((field) => colourOf(site, collection, field)));
  const coloured = [...cropsOf(site, collection).values()].slice(0, COLOURS);
  const items = coloured
    .filter(({ colour }) => shown?.has(colour) ?? true)
    .map(({ colour, iri, label }) => html`<li>${swatch(colour)}${link(site, iri, label)}</li>`);
  const others = shown?.has('other') ?? sum(coloured.map((crop) => crop.fields)) < collection.release.info.fields;
  return (
    items.length > 0 &&
    html`<ul class="legend" aria-label="Legend">${items}${others && html`<li>${swatch('other')}Other</li>`}</ul>`
  );
}

export type Found = [collection: PublishedCollection, field: Field];

/** It has a column for the collection if `mixed`, and one for the crop if any field has one. */
export function fieldTable(site: Site, found: Found[], mixed = false): Markup {
  const crops = found.map(([collection, field]) => cropHtml(site, collection, field));
  const shown = <T>(cells: T[]): T[] => cells.filter((_, i) => [true, mixed, crops.some(Boolean), true][i]);
  const rows = found.map(([{ slug, history }, { id, identifier, area }], i) =>
    shown<Content>([
      link(site, site.iris.field(slug, id), currentRelease({ releases: history }).identity ? identifier : id),
      mixed && link(site, site.iris.collection(slug)),
      crops[i],
      area !== null && hectares(area),
    ]),
  );
  return table('Fields', shown(['Field', 'Collection', 'Crop', '#Area']), rows);
}
