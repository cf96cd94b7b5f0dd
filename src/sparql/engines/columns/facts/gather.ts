import type { Iris } from '../../../../rdf/iris.js';
import { createLift, type Lift } from '../../../../rdf/lift/fields.js';
import { publishedSeries } from '../../../../rdf/lift/observations.js';
import { cultivationTriples } from '../../../../rdf/lift/timeline.js';
import { a } from '../../../../rdf/namespaces.js';
import { all, FALSE, holds, not, type Sql, sql } from '../../../../sql.js';
import { columnsName, releaseColumnsName, seriesColumnsName, timelineColumnsNames } from '../../../../store/cache.js';
import { currentRelease } from '../../../../store/catalogue.js';
import type { Collection } from '../../../../store/folder.js';
import type { StorePlan } from '../../../plan.js';
import type { OpenSeason } from '../../../seasons/shelf.js';
import { layersOf } from '../../../spatial/layers.js';
import { type Attached, type Fact, type Facts, indexed } from '../facts.js';
import { constantIri, same } from '../sql/values.js';
import { fieldFacts } from './fields.js';
import { linkFacts } from './links.js';
import { observationFacts } from './observations.js';
import { besideOf, cultivationFacts, successionFacts } from './timeline.js';

/** Those of the default graph. `attached` has the files by their names in the cache. */
export function factsOf(
  iris: Iris,
  collections: Map<string, Collection>,
  plan: StorePlan,
  attached: Map<string, Attached>,
): Facts {
  const stated = layersOf(iris, collections).flatMap((layer) => {
    const collection = collections.get(layer.slug)!;
    const { slug, release, timeline } = collection;
    const entry = plan.catalogue.collections.find((one) => one.slug === slug)!;
    const [cultivations, successions] = timelineColumnsNames(entry).map((name) => attached.get(name));
    const own = createLift(iris, slug, release.info.columns);
    const lift: Lift = (field) => [
      ...own(field),
      ...(timeline?.cultivationsOf(field.fid) ?? []).flatMap((one) => cultivationTriples(iris, slug, one)),
    ];
    const file = attached.get(releaseColumnsName(slug, currentRelease(entry)))!;
    const facts = fieldFacts(iris, { ...layer, lift }, file, cultivations && besideOf(cultivations));
    const years = timeline?.info.seasons.map(({ season }) => season) ?? [];
    return [
      [...facts, ...(cultivations ? cultivationFacts(iris, facts[0]!.source, years, cultivations) : [])],
      successions ? successionFacts(iris, slug, successions) : [],
      ...publishedSeries(collection).map(({ info }) =>
        observationFacts(iris, facts[0]!.source, info, attached.get(seriesColumnsName(slug, info))!),
      ),
    ];
  });
  const links = plan.linksets.map((entry) => linkFacts(iris, entry, attached.get(columnsName(entry.id))!));
  return indexed(
    iris,
    [...stated, ...links].flatMap((own) => withoutRepeats([...own, ...inferredFrom(own, iris, plan)])),
  );
}

/** Those of a whole season, from which nothing is inferred. */
export function seasonFacts(iris: Iris, season: OpenSeason, attached: Map<string, Attached>): Fact[] {
  const { slug, entry, release, fragment } = season;
  const lift = createLift(iris, slug, release.info.columns, fragment);
  return withoutRepeats(fieldFacts(iris, { ...season, lift }, attached.get(releaseColumnsName(slug, entry))!));
}

/** What `inferrer` gives for each row. */
function inferredFrom(facts: Fact[], { inferred: graph }: Iris, { ancestry }: StorePlan): Fact[] {
  return facts.flatMap((fact) => {
    const wider = (ancestry.properties.get(`<${fact.predicate}>`) ?? []).map((term) => term.slice(1, -1));
    const classes = fact.predicate === a || wider.includes(a) ? [...ancestry.classes] : [];
    const types = classes.flatMap(([narrow, broad]) => {
      const condition = all([fact.condition, same(fact.object, constantIri(narrow.slice(1, -1)))]);
      const typed = { ...fact, graph, predicate: a, objectNode: undefined, condition };
      return condition === FALSE ? [] : broad.map((type) => ({ ...typed, object: constantIri(type.slice(1, -1)) }));
    });
    return [...wider.map((predicate) => ({ ...fact, graph, predicate })), ...types];
  });
}

/** Two columns may give one triple, which the store has once. So each fact leaves out what an earlier one gives. */
function withoutRepeats(facts: Fact[]): Fact[] {
  return facts.flatMap((fact, at) => {
    const repeats = facts.slice(0, at).flatMap((earlier) => {
      if (earlier.source !== fact.source || earlier.predicate !== fact.predicate || earlier.subject !== fact.subject)
        return [];
      const asOther = (value: Sql): Sql =>
        earlier.items ? (value.replaceAll(/\bitem\b(?=([^']*'[^']*')*[^']*$)/g, 'other') as Sql) : value;
      const object = earlier.object.map((variant) => ({ ...variant, sql: asOther(variant.sql) }));
      const repeated = all([asOther(earlier.condition), same(object, fact.object)]);
      return earlier.items && repeated !== FALSE
        ? sql`len(list_filter(${earlier.items}, lambda other: ${repeated})) > 0`
        : repeated;
    });
    const condition = all([fact.condition, ...repeats.map((repeated) => not(holds(repeated)))]);
    return condition === FALSE ? [] : { ...fact, condition };
  });
}
