import { quote } from '../../errors.js';
import { describeLink, describeLinkset } from '../../rdf/lift/links.js';
import { voidTerm } from '../../rdf/namespaces.js';
import type { Site } from '../../rdf/site/site.js';
import type { Linkset } from '../../store/links.js';
import { DOCUMENT_FORMATS } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Parameter, Route } from '../route.js';
import { thingRoutes } from '../things.js';

const LINKSET: Parameter = {
  name: 'linkset',
  in: 'path',
  description: 'The slugs of two collections, with a dot between them.',
  values: ({ folder }) => [...folder.linksets.keys()],
};

function linksetNamed({ folder }: Site, slug: string | undefined): Linkset {
  const linkset = folder.linksets.get(slug ?? '');
  if (!linkset) throw new HttpError(404, `There is no linkset ${quote(slug)}.`);
  return linkset;
}

export function currentLinkset(site: Site, slug: string | undefined): Linkset {
  const linkset = linksetNamed(site, slug);
  if (!linkset.current)
    throw new HttpError(410, `The links ${linkset.slug} were made for a release that is no longer current.`);
  return linkset;
}

function firstLink({ folder }: Site): Record<string, string> | undefined {
  const linkset = [...folder.linksets.values()].find(({ current, size }) => current && size > 0);
  return linkset && { linkset: linkset.slug, key: linkset.batches().next().value[0].key };
}

export const linkRoutes: Route[] = [
  ...thingRoutes({
    name: 'linkset',
    path: 'linkset/{linkset}',
    noun: 'the links between two collections',
    content: 'How many links of each kind there are, and their dump, in VoID.',
    parameters: [LINKSET],
    formats: DOCUMENT_FORMATS,
    type: () => voidTerm('Linkset'),
    example: firstLink,
    find(site, values) {
      const linkset = linksetNamed(site, values.linkset);
      return { subject: site.iris.linkset(linkset.slug), triples: () => describeLinkset(site.iris, linkset) };
    },
  }),
  ...thingRoutes({
    name: 'link',
    path: 'link/{linkset}/{key}',
    noun: 'a match of two fields',
    content: 'Two fields, how they relate, and how much of each lies in the other.',
    parameters: [LINKSET, { name: 'key', in: 'path', description: "A digest of the fields' ids." }],
    formats: DOCUMENT_FORMATS,
    type: (site) => site.iris.fg('Match'),
    example: firstLink,
    find(site, { linkset: slug, key = '' }) {
      const linkset = currentLinkset(site, slug);
      const [link] = linkset.by('key', key);
      if (!link) throw new HttpError(404, `The linkset ${linkset.slug} has no link ${quote(key)}.`);
      return { subject: site.iris.link(linkset.slug, key), triples: () => describeLink(site.iris, linkset, link) };
    },
  }),
];
