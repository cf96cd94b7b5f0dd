import { html, type Markup } from '../markup.js';
import type { Site } from '../rdf/site/site.js';
import { layout, to } from './layout.js';
import { chips } from './parts.js';

export function errorPage(site: Site, status: number, title: string, message: string): Markup {
  const content = [
    html`<p class="notice" role="alert">${message}</p>`,
    status === 404 && html`<p>If you have a field's id or its coordinates, the search above may find it.</p>`,
    chips([
      ['All collections', to(site, '')],
      ['All addresses', to(site, 'service')],
    ]),
  ];
  return layout(site, { title, kind: `Error ${status}`, trail: [], content });
}
