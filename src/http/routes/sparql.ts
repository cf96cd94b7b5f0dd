import { spreadsheetSafe } from '../../export/csv.js';
import { type QueryView, queryPage } from '../../pages/query.js';
import { fragment } from '../../rdf/iris.js';
import { type Format, RDF_FORMATS } from '../../rdf/write/formats.js';
import { FORM } from '../../sparql/engines/http-client.js';
import { QueryError } from '../../sparql/errors.js';
import {
  type Consumer,
  type QueryResult,
  RESULT_FORMATS,
  RESULTS_CSV,
  RESULTS_JSON,
  type ResultKind,
  readJsonResults,
  wholeResult,
} from '../../sparql/request.js';
import { DOCUMENT_FORMATS, formatParameter, sendNegotiated } from '../documents.js';
import { asHttpError, notAcceptable } from '../errors.js';
import { HTML, negotiate } from '../negotiate.js';
import { type ProtocolRequest, readProtocol, SPARQL_QUERY } from '../protocol.js';
import { relay } from '../relay.js';
import type { Exchange, Route } from '../route.js';
import { send, setFormat } from '../send.js';

const FORMATS: Record<ResultKind, Format[]> = {
  table: [...RESULT_FORMATS, HTML],
  boolean: [...RESULT_FORMATS, HTML],
  graph: [...RDF_FORMATS, HTML],
};

const ALL_FORMATS = [...RESULT_FORMATS, ...RDF_FORMATS, HTML];

const EXAMPLE = 'SELECT ?field ?area WHERE { ?field a fg:Field ; geo:hasMetricArea ?area } LIMIT 10';

/** Some clients send `format` with values of their own, so one that does not apply is passed over. */
function formatFor(kind: ResultKind, { request }: Exchange, { format }: ProtocolRequest): Format | undefined {
  return (
    FORMATS[kind].find(({ extension }) => extension === format) ?? negotiate(request.headers.accept, FORMATS[kind])
  );
}

/** A page shows a table from JSON, and a graph as Turtle. */
function engineType(kind: ResultKind, format: Format | undefined): string | undefined {
  return format === HTML ? (kind === 'graph' ? RDF_FORMATS[0] : RESULTS_JSON)?.mediaType : format?.mediaType;
}

function sendDescription(exchange: Exchange, { format }: ProtocolRequest): void {
  const { site, descriptions } = exchange;
  const { status } = exchange.engine;
  const problem = status.state === 'unavailable' ? { message: status.reason } : undefined;
  const description = {
    subject: fragment(site.iris.at('sparql'), 'service'),
    triples: () => descriptions.endpoint.triples,
    page: () => queryPage(site, descriptions.endpoint.triples, { problem }),
  };
  sendNegotiated(
    { ...exchange, version: `${exchange.version}-${status.state}` },
    'sparql',
    description,
    DOCUMENT_FORMATS.find(({ extension }) => extension === format),
  );
}

async function answer(exchange: Exchange, protocol: ProtocolRequest, query: string): Promise<void> {
  const { site, descriptions, engine, request, response } = exchange;
  const sendPage = (view: QueryView): void =>
    send(response, HTML, queryPage(site, descriptions.endpoint.triples, { query, ...view }).text);
  const formats = {
    table: formatFor('table', exchange, protocol),
    boolean: formatFor('boolean', exchange, protocol),
    graph: formatFor('graph', exchange, protocol),
  };
  const mediaTypes = Object.fromEntries(
    Object.entries(formats).map(([kind, format]) => [kind, engineType(kind as ResultKind, format)]),
  );
  const gone = new AbortController();
  const leave = (): void => gone.abort(new Error('the client has gone'));
  response.vary('Accept').once('close', leave);
  // A browser's download goes to a spreadsheet. Every other client gets the values as the standard has them.
  const isDownload = (format: Format): boolean =>
    format === RESULTS_CSV && (request.headers.accept ?? '').includes(HTML.mediaType);
  const consume: Consumer<QueryResult | (() => Promise<void>)> = (start, rest) => {
    const format = formats[start.kind]!;
    // HTTP/1.0, which proxies often speak, has no chunks. A broken connection would look like the result's end there.
    if (!rest || format === HTML || isDownload(format) || request.httpVersion === '1.0')
      return wholeResult(start, rest);
    setFormat(response.set('Cache-Control', 'no-cache'), format);
    return relay(start.body, rest, response);
  };
  let result: Awaited<ReturnType<typeof consume>>;
  try {
    result = await engine.stream(
      { query, dataset: protocol.dataset, infer: protocol.infer, mediaTypes },
      consume,
      gone.signal,
    );
  } catch (error) {
    if (response.headersSent) throw error;
    if (error instanceof QueryError && error.fault === 'not-acceptable')
      throw notAcceptable(FORMATS[error.message as ResultKind]);
    if (!(error instanceof QueryError) || negotiate(request.headers.accept, [RESULTS_JSON, HTML]) !== HTML) throw error;
    // A person keeps the query, to mend it.
    response.status(asHttpError(error)!.status).set('Cache-Control', 'no-store');
    return sendPage({ problem: error });
  } finally {
    response.off('close', leave);
  }
  if (typeof result === 'function') return result();
  const [format, { body }] = [formats[result.kind]!, result];
  const text = (): string => new TextDecoder().decode(body);
  response.setHeader('Cache-Control', 'no-cache');
  if (format === HTML)
    return sendPage(result.kind === 'graph' ? { graph: text() } : { results: readJsonResults(result) });
  send(response, format, isDownload(format) ? spreadsheetSafe(text()) : body);
}

export const sparqlRoute: Route = {
  name: 'sparql',
  costly: true,
  path: 'sparql',
  title: 'Run a SPARQL query',
  description:
    'The query operation of the SPARQL 1.1 Protocol. SELECT and ASK give results, CONSTRUCT and DESCRIBE a graph. ' +
    'Without a query it gives an editor, or the service description as RDF.',
  posts: [FORM, SPARQL_QUERY],
  parameters: [
    { name: 'query', in: 'query', description: 'The query. The prefixes that the documents use need not be declared.' },
    {
      name: 'default-graph-uri',
      in: 'query',
      type: 'anyURI',
      repeatable: true,
      description: 'A graph to take as the default graph.',
    },
    {
      name: 'named-graph-uri',
      in: 'query',
      type: 'anyURI',
      repeatable: true,
      description: 'A graph that GRAPH may match.',
    },
    {
      name: 'infer',
      in: 'query',
      description: 'Whether inferred triples and relations derived from geometries count.',
      values: () => ['true', 'false'],
    },
    formatParameter(ALL_FORMATS),
  ],
  status: 200,
  formats: ALL_FORMATS,
  example: () => ({ query: EXAMPLE }),
  async handle(exchange) {
    const protocol = await readProtocol(exchange);
    if (protocol.query === undefined) sendDescription(exchange, protocol);
    else await answer(exchange, protocol, protocol.query);
  },
};
