import { quote } from '../errors.js';
import { printable } from '../fields/value.js';
import { type Content, type Markup, xml } from '../markup.js';
import { titleOf } from '../rdf/describe/collection.js';
import type { Site } from '../rdf/site/site.js';
import { externalIri } from '../rdf/terms.js';
import { secondsOf } from '../store/records.js';
import { findItem, type Item, identifierOf, nextItems } from './items.js';
import { METADATA_FORMATS, type MetadataFormat, XSI } from './metadata.js';
import { harvestOf, OaiError, type OaiRequest, readRequest, tokenOf, type Verb } from './request.js';

const NAMESPACE = 'http://www.openarchives.org/OAI/2.0/';
const PAGE_SIZES = { ListIdentifiers: 1000, ListRecords: 200 };

const ANSWERS: Record<Verb, (site: Site, request: OaiRequest) => Content> = {
  Identify(site) {
    const times = [...site.collections.values()].map(({ issued }) => secondsOf(issued));
    const facts = {
      repositoryName: site.title,
      baseURL: site.iris.at('oai'),
      protocolVersion: '2.0',
      // The protocol requires an address. This one plainly is none.
      adminEmail: site.config.publisher?.email ?? 'not-set@example.invalid',
      earliestDatestamp: datestamp(times.length > 0 ? Math.min(...times) : 0),
      deletedRecord: 'transient',
      granularity: 'YYYY-MM-DDThh:mm:ssZ',
    };
    return Object.entries(facts).map(([name, value]) => xml`<${name}>${value}</${name}>\n`);
  },
  ListMetadataFormats(site, { identifier }) {
    if (identifier !== undefined) findItem(site, identifier);
    return Array.from(
      METADATA_FORMATS,
      ([prefix, { schema, namespace }]) =>
        xml`<metadataFormat><metadataPrefix>${prefix}</metadataPrefix><schema>${schema(site)}</schema><metadataNamespace>${namespace}</metadataNamespace></metadataFormat>\n`,
    );
  },
  ListSets({ collections }, { resumptionToken }) {
    if (resumptionToken !== undefined) throw new OaiError('badResumptionToken', 'The sets come in one answer.');
    if (collections.size === 0) throw new OaiError('noSetHierarchy', 'Nothing is published yet.');
    return Array.from(
      collections.values(),
      (each) => xml`<set><setSpec>${each.slug}</setSpec><setName>${titleOf(each)}</setName></set>\n`,
    );
  },
  GetRecord: (site, { identifier, metadataPrefix }) =>
    record(site, findItem(site, identifier!), formatNamed(metadataPrefix!)),
  ListIdentifiers: (site, request) => list(site, request, PAGE_SIZES.ListIdentifiers, header),
  ListRecords: (site, request) => list(site, request, PAGE_SIZES.ListRecords, record),
};

/** The answer to a request of OAI-PMH 2.0. Its errors are answers too. */
export function respond(site: Site, parameters: URLSearchParams): string {
  let request: OaiRequest | undefined;
  let content: Content;
  try {
    request = readRequest(parameters);
    content = xml`<${request.verb}>\n${ANSWERS[request.verb](site, request)}</${request.verb}>`;
  } catch (error) {
    if (!(error instanceof OaiError)) throw error;
    content = xml`<error code="${error.code}">${printable(error.message)}</error>`;
  }
  const echoed = Object.entries(request ?? {}).filter(
    ([name, value]) => name !== 'identifier' || externalIri(value) || /^oai:[\w.:/-]+$/.test(value),
  );
  return xml`<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="${NAMESPACE}" xmlns:xsi="${XSI}" xsi:schemaLocation="${NAMESPACE} ${NAMESPACE}OAI-PMH.xsd">
<responseDate>${datestamp(Math.floor(Date.now() / 1000))}</responseDate>
<request${echoed.map(([name, value]) => xml` ${name}="${printable(value)}"`)}>${site.iris.at('oai')}</request>
${content}
</OAI-PMH>
`.text;
}

function datestamp(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

function formatNamed(prefix: string): MetadataFormat {
  const format = METADATA_FORMATS.get(prefix);
  if (format) return format;
  throw new OaiError(
    'cannotDisseminateFormat',
    `There is no format ${quote(prefix)}. There are: ${[...METADATA_FORMATS.keys()].join(', ')}.`,
  );
}

function header(site: Site, item: Item): Markup {
  return xml`<header${item.retired && xml` status="deleted"`}><identifier>${identifierOf(site, item)}</identifier><datestamp>${datestamp(item.stamp)}</datestamp><setSpec>${item.collection.slug}</setSpec></header>\n`;
}

function record(site: Site, item: Item, { namespace, schema, write }: MetadataFormat): Markup {
  const { collection, id, retired } = item;
  const attributes = xml` xmlns:xsi="${XSI}" xsi:schemaLocation="${namespace} ${schema(site)}"`;
  const metadata =
    !retired &&
    xml`<metadata>${write(site, collection, id === '' ? undefined : collection.release.field(id), attributes)}</metadata>`;
  return xml`<record>${header(site, item)}${metadata}</record>\n`;
}

function list(site: Site, request: OaiRequest, size: number, write: typeof record): Content {
  const harvest = harvestOf(request);
  const format = formatNamed(harvest.prefix);
  const items = nextItems(site, harvest, size + 1);
  if (items.length === 0) throw new OaiError('noRecordsMatch', 'No record is in that set and period.');
  const { collection, stamp, id } = items[size - 1] ?? items[0]!;
  const token =
    items.length > size ? tokenOf({ ...harvest, last: [collection.slug, stamp, id], sent: harvest.sent + size }) : '';
  return [
    items.slice(0, size).map((item) => write(site, item, format)),
    (token !== '' || harvest.last !== undefined) &&
      xml`<resumptionToken cursor="${harvest.sent}">${token}</resumptionToken>\n`,
  ];
}
