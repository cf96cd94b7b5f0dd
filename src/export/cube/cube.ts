// A collection as arrays with the attributes of the CF conventions. OPeNDAP serves it, and the Zarr export writes it.
import { writeReference } from '../../fields/metadata.js';
import { VERSION } from '../../package.js';
import { descriptionOf, titleOf } from '../../rdf/describe/collection.js';
import type { Iris } from '../../rdf/iris.js';
import type { Collection } from '../../store/folder.js';
import type { Attributes, CubeArray, Dimension } from './array.js';
import { fieldArrays } from './field-arrays.js';
import { seriesArrays, timeArray } from './series-arrays.js';

export interface Cube {
  name: string;
  attributes: Attributes;
  arrays: CubeArray[];
}

export function cubeOf(collection: Collection, iris: Iris): Cube {
  const { slug, release } = collection;
  const field: Dimension = { name: 'field', size: release.info.fields };
  const all = [...collection.series.values()];
  // DAP2 has no empty dimension.
  const empty = all.filter(({ info }) => info.dated && info.days.length === 0);
  const shown = all.filter((series) => !empty.includes(series));
  // One axis for series with different days would fill a monthly one with the gaps of a daily one.
  const calendars = new Set(shown.filter(({ info }) => info.dated).map(({ info }) => info.days.join()));
  const times = new Map<string, CubeArray>();
  const observed = shown.flatMap((series) => {
    const { name, dated, days } = series.info;
    if (!dated) return seriesArrays(series, [field]);
    const time: Dimension = { name: calendars.size === 1 ? 'time' : `${name}_time`, size: days.length };
    times.set(time.name, timeArray(time, days));
    return seriesArrays(series, [field, time]);
  });
  const { license, attribution, providers } = release.info.about;
  return {
    name: slug,
    attributes: {
      Conventions: 'CF-1.8',
      featureType: times.size > 0 ? 'timeSeries' : undefined,
      title: titleOf(collection),
      summary: descriptionOf(collection),
      license: license && writeReference(license),
      attribution,
      institution: providers?.map(writeReference).join(', '),
      source: `Fieldgraph ${VERSION}`,
      references: iris.collection(slug),
      release: iris.release(slug, release.info.id),
      field_uri_template: `${iris.field(slug, '')}{id}`,
      comment:
        empty.length > 0
          ? `No field of this release has an observation of ${empty.map(({ info }) => info.name).join(', ')}.`
          : undefined,
    },
    arrays: [...fieldArrays(release, field), ...times.values(), ...observed],
  };
}
