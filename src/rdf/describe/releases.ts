import { seasonsOf } from '../../store/catalogue.js';
import type { Collection } from '../../store/folder.js';
import type { ReleaseEntry } from '../../store/format.js';
import { fragment, type Iris } from '../iris.js';
import { dateTime, english, integer, text } from '../literals.js';
import { a, dcat, dct, prov, rdfs, schema } from '../namespaces.js';
import { describe, type Fact, type Triple } from '../terms.js';

/** A release, and in PROV what it was made from. */
export function describeRelease(iris: Iris, { slug, history }: Collection, entry: ReleaseEntry): Triple[] {
  const { id, created, fields, sources, mapping, software, changes, withdrawn, season } = entry;
  const self = iris.release(slug, id);
  const earlier = history.slice(0, history.indexOf(entry)).findLast((other) => !other.withdrawn);
  const previous = earlier && iris.release(slug, earlier.id);
  const [activity, agent, plan] = ['ingest', 'software', 'mapping'].map((name) => fragment(self, name));
  const files = sources.map((file, i) => ({ ...file, iri: fragment(self, `source-${i + 1}`) }));
  return [
    ...describe(
      self,
      [a, iris.fg('Release'), prov('Entity')],
      [rdfs('label'), english(`Release ${id} of ${slug}`)],
      [dct('isVersionOf'), iris.collection(slug)],
      [iris.fg('status'), text(withdrawn ? 'withdrawn' : 'published')],
      [dct('issued'), dateTime(created)],
      [prov('generatedAtTime'), dateTime(created)],
      [prov('invalidatedAtTime'), withdrawn === undefined ? undefined : dateTime(withdrawn)],
      [iris.fg('hasSeason'), seasonsOf(history).has(season!) ? iris.season(slug, season!) : undefined],
      [iris.fg('fieldCount'), integer(fields)],
      ...Object.entries(changes ?? {}).map(([what, count]): Fact => [iris.fg(`${what}Count`), integer(count)]),
      [dcat('previousVersion'), previous],
      [prov('wasRevisionOf'), previous],
      [prov('wasDerivedFrom'), ...files.map(({ iri }) => iri)],
      [prov('wasGeneratedBy'), activity],
    ),
    ...describe(
      activity!,
      [a, prov('Activity')],
      [rdfs('label'), english('The ingest')],
      [prov('endedAtTime'), dateTime(created)],
      [prov('used'), ...files.map(({ iri }) => iri), mapping && plan],
      [prov('wasAssociatedWith'), agent],
    ),
    ...describe(agent!, [a, prov('SoftwareAgent')], [rdfs('label'), text(software)]),
    ...[...files, ...(mapping ? [{ ...mapping, iri: plan! }] : [])].flatMap(({ iri, name, sha256 }) =>
      describe(
        iri,
        [a, prov(iri === plan ? 'Plan' : 'Entity')],
        [rdfs('label'), text(name)],
        [schema('sha256'), text(sha256)],
      ),
    ),
  ];
}
