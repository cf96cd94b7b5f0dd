import { DOMParser, type Element, onErrorStopParsing, XMLSerializer } from '@xmldom/xmldom';
import { InputError, RowError } from '../../errors.js';
import { type Properties, setProperty } from '../../fields/value.js';
import { CRS84 } from '../../geo/crs.js';
import { writeWkbMembers } from '../../geo/wkb.js';
import { readXmlGeometry } from '../../geo/xml.js';
import { MAX_FEATURE_BYTES, type Place, type ReadContext, type Source, type SourceRow } from '../source.js';
import { allReadings, columnFor, narrowReadings, type Readings } from '../table/typing.js';
import { declaredEncoding, readText } from '../text/decode.js';

const START = /<(?:\w+:)?Placemark[\s>]/;
const END = /<\/(?:\w+:)?Placemark\s*>/;
const GEOMETRY = /^(Polygon|MultiGeometry|LineString|LinearRing|Point)$/;

/** Reads every Placemark, in whatever folder. The KML driver in gdal3.js would drop their ExtendedData. */
export async function openKml(place: Place, context: ReadContext): Promise<Source> {
  const encoding = context.encoding ?? (await declaredEncoding(place.path));
  const readings = new Map<string, Readings>();
  let rowCount = 0;
  for await (const texts of placemarks(place, encoding)) {
    rowCount += texts.length;
    for (const [name, text] of texts.flatMap((xml) => Object.entries(readPlacemark(xml, false).properties))) {
      narrowReadings(readings.set(name, readings.get(name) ?? allReadings()).get(name)!, String(text));
    }
  }
  const columns = new Map([...readings].map(([name, possible]) => [name, columnFor(possible)]));
  const typed = (row: SourceRow): SourceRow => {
    for (const [name, text] of Object.entries(row.properties))
      setProperty(row.properties, name, columns.get(name)!.read(String(text)));
    return row;
  };
  return {
    format: 'KML',
    crs: CRS84,
    header: {},
    notes: [],
    declarations: columns,
    rowCount,
    async *batches() {
      for await (const texts of placemarks(place, encoding)) yield texts.map((xml) => typed(readPlacemark(xml, true)));
    },
    close() {},
  };
}

async function* placemarks({ path, label }: Place, encoding: string): AsyncGenerator<string[]> {
  let rest = '';
  for await (const chunk of readText(path, encoding, label)) {
    const pieces = (rest + chunk).split(END);
    rest = pieces.pop()!;
    if (rest.length > MAX_FEATURE_BYTES)
      throw new InputError(`${label} has a Placemark of over ${MAX_FEATURE_BYTES / 2 ** 20} MiB.`);
    yield pieces.map((piece) => `${piece.slice(piece.search(START))}</Placemark>`);
  }
  if (!/<\/(\w+:)?kml\s*>/.test(rest))
    throw new InputError(`${label} ends in the middle of its KML. It may be an incomplete download.`);
}

/** Prefixes are declared outside the Placemark, and nothing in it needs them. */
function withoutPrefixes(xml: string): string {
  return xml.replace(/<!\[CDATA\[.*?\]\]>|(<\/?)\w+:/gs, (text, opening) => opening ?? text);
}

function readPlacemark(xml: string, withGeometry: boolean): SourceRow {
  const properties: Properties = {};
  try {
    const root = parsed(withoutPrefixes(xml));
    const children = Array.from(root.childNodes).filter((node): node is Element => node.nodeType === node.ELEMENT_NODE);
    const put = (name: string | null, holder: Element | undefined): void => {
      const text = holder?.textContent?.trim();
      if (name && text) setProperty(properties, name, text);
    };
    for (const child of children) if (/^(name|description)$/.test(child.tagName)) put(child.tagName, child);
    for (const data of Array.from(root.getElementsByTagName('Data')))
      put(data.getAttribute('name'), data.getElementsByTagName('value')[0]);
    for (const data of Array.from(root.getElementsByTagName('SimpleData'))) put(data.getAttribute('name'), data);
    const shape = withGeometry ? children.find(({ tagName }) => GEOMETRY.test(tagName)) : undefined;
    const id = Object.keys(properties).some((name) => /^id$/i.test(name)) ? undefined : root.getAttribute('id');
    return {
      id,
      properties,
      geometry: shape && writeWkbMembers(readXmlGeometry(new XMLSerializer().serializeToString(shape)).members),
    };
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    return { geometry: undefined, properties: {}, fault: { reason: error.message, original: xml } };
  }
}

function parsed(xml: string): Element {
  try {
    return new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml').documentElement!;
  } catch (cause) {
    throw new RowError('it is not valid XML', { cause });
  }
}
