import { html, type Markup } from '../markup.js';
import { dct, mediaTypeIri, vann, ws } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site/site.js';
import { bySubject, type Iri, localName, type Triple, valuesOf } from '../rdf/terms.js';
import { type Alternate, layout } from './layout.js';
import { table } from './parts.js';
import { link } from './terms.js';

/** The API's documentation, read from its description in the ws: vocabulary. */
export function servicePage(site: Site, triples: Triple[], alternates: Alternate[]): Markup {
  const subjects = bySubject(triples);
  const all = (subject: string, predicate: Iri): string[] => valuesOf(subjects.get(subject as Iri), predicate);
  const service = site.iris.at('service');
  const methods = all(service, ws('method'));

  const sections = methods.map((method) => {
    const parameters = all(method, ws('parameter')).map((parameter) => [
      html`<code id="${localName(parameter as Iri)}">${all(parameter, ws('paramName'))}</code>`,
      all(parameter, dct('description')),
      all(parameter, ws('paramRangeList')).join().replaceAll(',', ', '),
    ]);
    const formats = all(method, ws('responseFormat')).map((format) => format.replace(mediaTypeIri(''), ''));
    return html`<section id="${localName(method as Iri)}">
<h2>${all(method, dct('title'))}</h2>
<p class="route"><code><b>${all(method, ws('httpMethod')).join(', ')}</b> /${all(method, ws('methodPath'))}</code></p>
<p>${all(method, dct('description'))} ${all(method, vann('example')).map((example) => link(site, example, 'Try it.'))}</p>
${parameters.length > 0 && table('Parameters', ['Parameter', 'Meaning', 'Values'], parameters)}
<p class="hint">Answers in ${formats.join(', ')}</p>
${all(method, ws('responseExample')).map((example) => html`<details><summary>Example answer</summary><pre>${example}</pre></details>`)}
</section>\n`;
  });
  const index = methods.map(
    (method) => html`<li><a href="#${localName(method as Iri)}">${all(method, dct('title'))}</a></li>`,
  );
  const lead = html`${all(service, dct('description'))} Paths start at <code>${site.iris.base}</code>.
The same is available as ${link(site, site.iris.at('openapi.json'), 'OpenAPI')}.`;
  const content = html`<div class="aside"><nav aria-label="Routes"><ul>${index}</ul></nav><div class="routes">${sections}</div></div>`;
  return layout(site, { title: all(service, dct('title')).join(), kind: 'API', trail: [], lead, content, alternates });
}
