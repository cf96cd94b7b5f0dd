import { quote, UsageError } from '../../errors.js';
import { areaOfUse, definitionOf, type Transform, transformsOf } from '../../geo/crs.js';
import { emptyExtent, extend, narrowest } from '../../geo/extent.js';
import { type Box, boxesMeet } from '../../geo/shape.js';
import { splitAtAntimeridian } from '../../geo/window.js';

/** A CRS in metres that a GeoTIFF can name. */
export interface Projection {
  epsg: number;
  transform: Transform;
  notes: string[];
}

/** So many degrees from its meridian, UTM makes lengths up to 3.5% too long. */
const UTM_REACH = 15;
/** EASE-Grid 2.0, which keeps areas all over the world. */
const WORLD = 6933;
/** GeoTIFF keeps the codes from here on for other uses. */
const USER_DEFINED = 32_767;

/** The CRS that was asked for, or else the UTM zone in the middle of the boxes. */
export async function projectionFor(boxes: Box[], crs: string | undefined): Promise<Projection> {
  const extent = emptyExtent();
  for (const box of boxes) extend(extent, box);
  const box = narrowest(extent);
  const epsg = crs === undefined ? usualCode(box) : await codeOf(crs);
  const name = `EPSG:${epsg}`;
  const area = splitAtAntimeridian((await areaOfUse(name)) ?? box);
  const fits = splitAtAntimeridian(box).some((part) => area.some((other) => boxesMeet(part, other)));
  const notes = fits ? [] : [`The fields lie outside the area that ${name} is meant for, so the raster is distorted.`];
  return { epsg, transform: (await transformsOf(name))!.fromCrs84, notes };
}

function usualCode([west, south, east, north]: Box): number {
  const width = east - west + (west > east ? 360 : 0);
  if (width > 2 * UTM_REACH) return WORLD;
  const zone = (Math.floor((west + width / 2 + 180) / 6) % 60) + 1;
  return (south + north < 0 ? 32_700 : 32_600) + zone;
}

async function codeOf(crs: string): Promise<number> {
  const advice = 'Give one like --crs EPSG:3035, or leave it out for the UTM zone of the fields.';
  const definition = await definitionOf(crs).catch((cause) => {
    throw new UsageError(`The CRS ${quote(crs)} is not known. ${advice}`, { cause });
  });
  const axes = definition.slice(definition.lastIndexOf('CS[Cartesian'));
  if (!definition.startsWith('PROJCRS') || !axes.includes('LENGTHUNIT["metre"'))
    throw new UsageError(`The CRS ${quote(crs)} is not a plane in metres, as --resolution needs. ${advice}`);
  const code = Number(/ID\["EPSG",(\d+)\](?:,\s*REMARK\[".*"\])?\]\s*$/s.exec(definition)?.[1]);
  if (code < USER_DEFINED) return code;
  throw new UsageError(`The CRS ${quote(crs)} has no EPSG code that a GeoTIFF can hold. ${advice}`);
}
