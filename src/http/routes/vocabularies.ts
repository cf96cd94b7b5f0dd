import { quote } from '../../errors.js';
import { conceptPage, schemePage } from '../../pages/concept.js';
import { ontologyPage } from '../../pages/ontology.js';
import { encodeSegment } from '../../rdf/iris.js';
import { METHOD_SCHEME } from '../../rdf/lift/rules.js';
import { owl, skos } from '../../rdf/namespaces.js';
import { pastSubjects } from '../../rdf/site/past.js';
import { vocabText } from '../../rdf/vocab.js';
import { TURTLE } from '../../rdf/write/formats.js';
import { DOCUMENT_FORMATS, documentRoute } from '../documents.js';
import { HttpError } from '../errors.js';
import type { Parameter, Route } from '../route.js';
import { isUnchanged, send } from '../send.js';
import { thingRoutes } from '../things.js';

const schemeParameter: Parameter = {
  name: 'scheme',
  in: 'path',
  description: "The concept scheme's name.",
  values: (site) => [...site.schemes.keys()],
  names: () => skos('ConceptScheme'),
};

export const vocabularyRoutes: Route[] = [
  documentRoute({
    name: 'ontology',
    path: 'def/field',
    title: 'Read the ontology',
    description: 'The classes and properties of the fg: namespace.',
    describes: () => owl('Ontology'),
    describe: ({ site }) => ({
      subject: site.iris.at('def/field'),
      triples: () => site.ontology,
      page: (alternates) => ontologyPage(site, site.iris.at('def/field'), 'fg', site.ontology, alternates),
    }),
  }),
  {
    name: 'shapes',
    path: 'def/shapes',
    title: 'Read the SHACL shapes',
    description: 'The shapes that every field and collection conforms to.',
    parameters: [],
    status: 200,
    formats: [TURTLE],
    example: () => ({}),
    handle({ site, request, response, version }) {
      if (!isUnchanged(request, response, version, TURTLE)) send(response, TURTLE, vocabText(site.iris, 'shapes'));
    },
  },
  ...thingRoutes({
    name: 'concept',
    path: 'concept/{scheme}/{code}',
    noun: 'a concept',
    content: 'A crop or another code, with its labels, its broader concepts and its matches.',
    parameters: [
      schemeParameter,
      { name: 'code', in: 'path', pattern: '.+', description: "The concept's code, percent-encoded." },
    ],
    formats: DOCUMENT_FORMATS,
    type: () => skos('Concept'),
    example: () => ({ scheme: METHOD_SCHEME, code: 'surveyed' }),
    find(site, { scheme = '', code = '' }) {
      const { iris, subjects } = site;
      const subject = iris.at(`id/concept/${encodeSegment(scheme)}/${encodeSegment(code)}`);
      const triples = subjects.get(subject) ?? pastSubjects(site).get(subject);
      if (!triples) throw new HttpError(404, `There is no concept ${quote(code)} in a scheme ${quote(scheme)}.`);
      return {
        subject,
        triples: () => triples,
        page: (alternates) => conceptPage(site, triples, alternates),
      };
    },
  }),
  ...thingRoutes({
    name: 'scheme',
    path: 'concept/{scheme}',
    noun: 'a concept scheme',
    content: 'A list of codes, with all its concepts.',
    parameters: [schemeParameter],
    formats: DOCUMENT_FORMATS,
    type: () => skos('ConceptScheme'),
    example: () => ({ scheme: METHOD_SCHEME }),
    find(site, { scheme = '' }) {
      const subject = site.iris.at(`id/concept/${encodeSegment(scheme)}`);
      const triples = site.schemes.get(scheme) ?? pastSubjects(site).get(subject);
      const vocabulary = site.registry.get(scheme);
      if (!triples) throw new HttpError(404, `There is no concept scheme ${quote(scheme)}.`);
      return {
        subject,
        triples: () => triples,
        ...(vocabulary && { page: (alternates) => schemePage(site, vocabulary, subject, triples, alternates) }),
      };
    },
  }),
];
