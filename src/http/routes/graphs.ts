import { quote } from '../../errors.js';
import { describeGraph, graphTriples } from '../../rdf/describe/graphs.js';
import { english } from '../../rdf/literals.js';
import { a, dct, voidTerm } from '../../rdf/namespaces.js';
import { describe } from '../../rdf/terms.js';
import { N_TRIPLES, TURTLE } from '../../rdf/write/formats.js';
import { documentRoute } from '../documents.js';
import { HttpError } from '../errors.js';
import { HTML } from '../negotiate.js';
import type { Route } from '../route.js';
import { thingRoutes } from '../things.js';

const MAX_DOCUMENT_BYTES = 4 * 2 ** 20;

export const graphRoutes: Route[] = [
  ...thingRoutes({
    name: 'graph',
    path: 'graph/{slug}',
    noun: "a graph of the publisher's own",
    content: 'An ingested RDF file. Of one that is over 4 MiB, only its size and the link to its dump.',
    parameters: [
      { name: 'slug', in: 'path', description: "The graph's slug.", values: ({ folder }) => [...folder.graphs.keys()] },
    ],
    // RDF/XML and JSON-LD's short keys cannot write every predicate.
    formats: [TURTLE, HTML, N_TRIPLES],
    type: () => voidTerm('Dataset'),
    example({ folder }) {
      const [slug] = folder.graphs.keys();
      return slug === undefined ? undefined : { slug };
    },
    find({ iris, folder }, { slug = '' }) {
      const graph = folder.graphs.get(slug);
      if (!graph) throw new HttpError(404, `There is no graph ${quote(slug)}.`);
      return {
        subject: iris.graph(slug),
        triples: () => [
          ...describeGraph(iris, graph),
          ...(graph.bytes > MAX_DOCUMENT_BYTES ? [] : graphTriples(iris, graph)),
        ],
      };
    },
  }),
  derivedGraphRoute(
    'inferred',
    'Inferred triples',
    "what follows from the subclass and subproperty statements of the publisher's graphs",
  ),
  derivedGraphRoute('cells', 'H3 cells', 'the H3 cells that fields are in, and all above them'),
];

function derivedGraphRoute(name: string, title: string, content: string): Route {
  return documentRoute({
    name,
    path: name,
    title: `Read about the graph "${name}"`,
    description: `Names the graph that holds ${content}.`,
    describes: () => voidTerm('Dataset'),
    describe: ({ site: { iris } }) => ({
      subject: iris.at(name),
      triples: () =>
        describe(
          iris.at(name),
          [a, voidTerm('Dataset')],
          [dct('title'), english(title)],
          [dct('description'), english(`The graph that holds ${content}.`)],
          [voidTerm('sparqlEndpoint'), iris.at('sparql')],
        ),
    }),
  });
}
