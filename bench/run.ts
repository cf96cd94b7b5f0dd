// Runs the benchmarks named as arguments, or all. It fails if a figure misses its target.

import { availableParallelism, cpus, totalmem } from 'node:os';
import { complianceBench } from './compliance.js';
import { exportsBench, linkBench } from './exports.js';
import { formatsBench } from './formats.js';
import { featuresBench, pagesBench } from './gis.js';
import { cleanUp, type Result } from './harness.js';
import { geoPackageBench, ingestBench } from './ingest.js';
import { limitsBench } from './limits.js';
import { lookupBench } from './lookup.js';
import { nationalBench } from './national.js';
import { observationsBench } from './observations.js';
import { questionsBench } from './questions.js';
import { rastersBench } from './rasters.js';
import { seasonsBench } from './seasons.js';
import { soakBench } from './soak.js';
import { spatialBench } from './spatial.js';
import { pairsBench } from './spatial-pairs.js';
import { restartBench, scalingBench } from './spatial-scaling.js';
import { continentBench } from './workload/continent.js';
import { workloadBench } from './workload/workload.js';

const BENCHES: Record<string, () => AsyncGenerator<Result>> = {
  ingest: ingestBench,
  geopackage: geoPackageBench,
  formats: formatsBench,
  lookup: lookupBench,
  compliance: complianceBench,
  spatial: spatialBench,
  pairs: pairsBench,
  scaling: scalingBench,
  questions: questionsBench,
  restart: restartBench,
  features: featuresBench,
  pages: pagesBench,
  link: linkBench,
  seasons: seasonsBench,
  observations: observationsBench,
  rasters: rastersBench,
  exports: exportsBench,
  limits: limitsBench,
  soak: soakBench,
  workload: workloadBench,
  national: nationalBench,
  continent: continentBench,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHES);
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
for (const name of names) {
  const bench = BENCHES[name];
  if (!bench) throw new Error(`There is no benchmark "${name}". There are: ${Object.keys(BENCHES).join(', ')}.`);
  try {
    for await (const { what, detail, value, atLeast = -Infinity, atMost = Infinity } of bench()) {
      const met = value >= atLeast && value <= atMost;
      const target = atLeast > -Infinity ? `at least ${atLeast}` : atMost < Infinity ? `at most ${atMost}` : 'none';
      console.log(`${met ? 'ok  ' : 'MISS'} ${what}: ${Number(value.toPrecision(3))} (${detail}; target ${target})`);
      if (!met) process.exitCode = 1;
    }
  } finally {
    await cleanUp();
  }
}
