import { html, type Markup } from '../markup.js';
import { dct, mediaTypeIri, vann, ws } from '../rdf/namespaces.js';
import type { Site } from '../rdf/site.js';
import { bySubject, type Iri, localName, type Triple } from '../rdf/terms.js';
import { type Alternate, layout, table } from './layout.js';
import { link } from './terms.js';

/** The API's documentation, read from its description in the ws: vocabulary. */
export function servicePage(site: Site, triples: Triple[], alternates: Alternate[]): Markup {
  const subjects = bySubject(triples);
  const all = (subject: string, predicate: Iri): string[] =>
    (subjects.get(subject as Iri) ?? [])
      .filter(([, p]) => p === predicate)
      .map(([, , o]) => (typeof o === 'string' ? o : o.value));
  const service = site.iris.at('service');

  const methods = all(service, ws('method')).map((method) => {
    const parameters = all(method, ws('parameter')).map((parameter) => [
      html`<code id="${localName(parameter as Iri)}">${all(parameter, ws('paramName'))}</code>`,
      all(parameter, dct('description')),
      all(parameter, ws('paramRangeList')).join().replaceAll(',', ', '),
    ]);
    return html`<section id="${localName(method as Iri)}">
<h2>${all(method, dct('title'))}</h2>
<p><code>${all(method, ws('httpMethod')).join(', ')} /${all(method, ws('methodPath'))}</code></p>
<p>${all(method, dct('description'))} ${all(method, vann('example')).map((example) => link(site, example, 'Try it.'))}</p>
${parameters.length > 0 && table(['Parameter', 'Meaning', 'Values'], parameters)}
<p>Formats: ${all(method, ws('responseFormat'))
      .map((format) => format.replace(mediaTypeIri(''), ''))
      .join(', ')}</p>
${all(method, ws('responseExample')).map((example) => html`<details><summary>Example answer</summary><pre>${example}</pre></details>`)}
</section>\n`;
  });
  const content = html`<p>${all(service, dct('description'))} Paths start at <code>${site.iris.base}</code>.
The same is available as ${link(site, site.iris.at('openapi.json'), 'OpenAPI')}.</p>
${methods}`;
  return layout(site.iris, all(service, dct('title')).join(), content, alternates);
}
