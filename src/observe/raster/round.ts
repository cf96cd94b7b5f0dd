// Measures a batch of fields for one round.
import { InputError } from '../../errors.js';
import type { Batch, Pause } from './batch.js';
import type { Layer, Round } from './calendar.js';
import type { Chunks } from './chunks.js';
import { addTo, type Cover, emptyCover, SPAN } from './cover.js';
import { toPixels } from './grid.js';
import { type Figure, projectionOf } from './projection.js';
import { addGap, type Gaps, placeRemainder, type Remainder, remainderOf } from './remainder.js';
import type { Scene } from './scenes.js';
import { type Outcome, Totals } from './totals.js';

/** The scenes, by their numbers, that met a field, that met one which still lacked data, and that had an infinite value in one. */
export interface Remarks {
  met: Set<number>;
  needed: Set<number>;
  infinite: Set<number>;
}

export interface Context {
  batch: Batch;
  scenes: Scene[];
  chunks: Chunks;
  ofClasses: boolean;
  pause: Pause;
  remarks: Remarks;
}

export interface Measured {
  /** The fields that any layer reaches. */
  reached: Set<number>;
  /** For each day, the statistics, and which fields had data everywhere. */
  days: { totals: Totals; complete: Uint8Array }[];
}

export async function measureRound(context: Context, round: Round): Promise<Measured> {
  const { batch, scenes, ofClasses, pause, remarks } = context;
  const count = batch.fids.length;
  const days = round.days.map(() => ({ totals: new Totals(count, ofClasses), complete: new Uint8Array(count) }));
  const reached = new Set<number>();
  const layers = round.layers.filter(({ scene }) => batch.mayMeet(scenes[scene]!));
  // A round of several layers has one day.
  const [{ totals, complete }, remainders] = [days[0]!, new Map<number, Remainder>()];
  for (const [at, layer] of layers.entries()) {
    const scene = scenes[layer.scene]!;
    const wholes = await batch.coverOn(scene, pause);
    if (wholes.fields.size === 0) continue;
    remarks.met.add(scene.number);
    for (const field of wholes.fields.keys()) reached.add(field);
    if ([...wholes.fields.keys()].some((field) => !complete[field])) remarks.needed.add(scene.number);

    const [parts, placed] = await coverOfRemainders(context, scene, wholes, remainders);
    const later = layers.slice(at + 1).map((next) => scenes[next.scene]!);
    const gaps = later.length > 0 ? new Map<number, Gaps>() : undefined;
    const isBegun = (field: number): boolean => complete[field] === 1 || remainders.has(field);
    const unfinished = [
      ...(await addCover(context, layer, wholes, { days, gaps, skipped: at > 0 ? isBegun : () => false })),
      ...(await addCover(context, layer, parts, { days, gaps, skipped: () => false })),
    ];
    for (const field of parts.fields.keys()) if (complete[field]) remainders.delete(field);
    const wanted = unfinished.filter(
      (field) => totals.weightOf(field) > 0 && later.some((next) => batch.mayMeet(next, field)),
    );
    const [figures, projection] = [await batch.figuresOf(wanted, scene.crs), await projectionOf(scene.crs)];
    // What no later layer reaches must not count again either.
    for (const field of unfinished)
      if (totals.weightOf(field) > 0) remainders.set(field, { crs: scene.crs, rings: [] });
    for (const [i, field] of wanted.entries()) {
      const figure = placed.get(field) ?? toPixels(figures[i]!, scene, projection);
      remainders.set(field, remainderOf(figure, scene, gaps!.get(field)));
      await pause();
    }
  }
  return { reached, days };
}

async function coverOfRemainders(
  { batch, pause }: Context,
  scene: Scene,
  wholes: Cover,
  remainders: Map<number, Remainder>,
): Promise<[Cover, Map<number, Figure>]> {
  const [cover, placed] = [emptyCover(), new Map<number, Figure>()];
  const fields = [...remainders.keys()].filter((field) => wholes.fields.has(field));
  for (const [i, whole] of (await batch.figuresOf(fields, scene.crs)).entries()) {
    const field = fields[i]!;
    placed.set(field, await placeRemainder(remainders.get(field)!, scene, whole!.blur));
    addTo(cover, scene, field, placed.get(field)!, wholes.fields.get(field)!.area);
    await pause();
  }
  return [cover, placed];
}

/** Gives the fields that it leaves incomplete on the first day. */
async function addCover(
  { scenes, chunks, pause, remarks }: Context,
  layer: Layer,
  cover: Cover,
  { days, gaps, skipped }: Pick<Measured, 'days'> & Pick<Outcome, 'skipped'> & { gaps: Map<number, Gaps> | undefined },
): Promise<number[]> {
  const scene = scenes[layer.scene]!;
  const onGap: Outcome['onGap'] =
    gaps &&
    ((field, patch, at, length) =>
      addGap(gaps.get(field) ?? gaps.set(field, new Map()).get(field)!, scene, patch, at, length));
  const outcomes = days.map((): Outcome => ({ skipped, onGap, lacking: new Set(), hasInfinity: false }));
  const patches = [...cover.patches.values()].filter(({ spans, used }) => {
    for (let at = 0; at < used; at += SPAN) if (!skipped(spans[at]!)) return true;
    return false;
  });
  for await (const [patch, chunk] of chunks.read(scene, layer.slab, patches)) {
    for (const [i, outcome] of outcomes.entries()) {
      days[i]!.totals.add(cover, patch, chunk?.[layer.steps[i]!], outcome);
      if (outcome.hasInfinity) remarks.infinite.add(scene.number);
      if (outcome.fraction !== undefined)
        throw new InputError(
          `${scene.label} has the value ${Number(outcome.fraction.toPrecision(7))}, and classes are whole numbers. Leave out --classes, or name the value with --null.`,
        );
    }
    await pause();
  }
  const asked = [...cover.fields].filter(([field]) => !skipped(field));
  for (const [i, { complete }] of days.entries())
    for (const [field, { sticksOut }] of asked) if (!sticksOut && !outcomes[i]!.lacking.has(field)) complete[field] = 1;
  return asked.map(([field]) => field).filter((field) => !days[0]!.complete[field]);
}
