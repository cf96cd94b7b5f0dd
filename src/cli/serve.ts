import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { discard } from '../held-files.js';
import type { RunningServer, ServeOptions } from '../http/server.js';
import { DEFAULT_LIMITS } from '../sparql/limits.js';
import { withThreadAhead } from '../sparql/store-thread.js';
import { addIngestOptions, type IngestFlags, runIngest, watched } from './ingest.js';
import { interruptible } from './interrupt.js';
import {
  addCommand,
  addPublishingOptions,
  DEFAULT_PORT,
  limitsFrom,
  numberBetween,
  type PublishingFlags,
  setting,
} from './options.js';
import { columns, counted, print } from './output.js';
import { progressBar } from './progress.js';
import { summaryLines } from './summary.js';

interface ServeFlags extends PublishingFlags, IngestFlags {
  port: number;
  host: string;
  workers: number;
  rateLimit?: number;
  trustProxy?: string | number;
  logLevel: string;
  demo?: boolean;
}

export function serveCommand(program: Command): void {
  const command = addCommand(
    program,
    'serve [file...]',
    'ingest the files, if any, and publish the data folder',
    'fieldgraph serve fields.parquet --base https://example.org/fields/',
  )
    .addOption(
      setting('--port <number>', 'the port to listen on; 0 takes a free one')
        .argParser(numberBetween(0, 65_535))
        .default(DEFAULT_PORT),
    )
    .addOption(setting('--host <address>', 'the address to listen on; 0.0.0.0 is all of them').default('127.0.0.1'));
  addIngestOptions(addPublishingOptions(command, DEFAULT_LIMITS.timeoutSeconds))
    .addOption(
      setting('--workers <number>', 'how many queries run at once')
        .argParser(numberBetween(1, 64))
        .default(DEFAULT_LIMITS.workers),
    )
    .addOption(
      setting(
        '--rate-limit <number>',
        'costly requests a minute for each client; 0 is any (default: 300, and any from loopback)',
      ).argParser(numberBetween(0, 1_000_000)),
    )
    .addOption(
      setting(
        '--trust-proxy <proxies>',
        'whose X-Forwarded-For counts: addresses and subnets, or how many proxies (default: loopback)',
      ).argParser((text) => (/^\d+$/.test(text) ? Number(text) : text)),
    )
    .addOption(
      setting('--log-level <level>', 'what is logged to standard error')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('warn'),
    )
    .option('--demo', 'publish four seasons of made-up fields, from a temporary data folder unless --data names one')
    .action(async (files: string[], flags: ServeFlags) => {
      const ingestFiles = async (data: string): Promise<void> => {
        if (files.length > 0) print(...summaryLines(await runIngest(files, { ...flags, data })), '');
      };
      if (!flags.demo) return runServer(flags, files.length > 0 ? () => ingestFiles(flags.data) : undefined);
      const scratch = mkdtempSync(join(tmpdir(), 'fieldgraph-demo-'));
      try {
        const { ingestDemo } = await import('./demo.js');
        const data = command.getOptionValueSource('data') === 'default' ? join(scratch, 'data') : flags.data;
        await runServer({ ...flags, data }, async () => {
          // The options of an ingest are meant for the user's files, if there are any.
          const own = files.length > 0 ? { data } : { ...flags, data };
          const { report, seasons } = await watched(own, (options) => ingestDemo(scratch, options));
          print(
            ...summaryLines(report),
            '',
            `The demo has the made-up seasons ${seasons.join(', ')}, and a made-up series, ndvi.`,
            '',
          );
          await ingestFiles(data);
        });
      } finally {
        discard(scratch);
      }
    });
}

async function startServer(
  flags: ServeFlags,
  prepare: ServeOptions['prepare'],
  onProgress: ServeOptions['onProgress'],
): Promise<RunningServer> {
  const [{ serve }, { pino, destination }] = await Promise.all([
    import('../http/server.js'),
    import('pino').then((module) => module.default),
  ]);
  const { data, port, host, base, namespace, workers, rateLimit, trustProxy } = flags;
  const log = pino(
    { level: flags.logLevel, base: null, formatters: { level: (level) => ({ level }) } },
    destination({ dest: 2, sync: true }),
  );
  const limits = { ...limitsFrom(flags), workers };
  return serve({
    data,
    port,
    host,
    base,
    namespace,
    limits,
    rateLimit,
    trustProxy,
    log,
    onProgress,
    prepare,
  });
}

async function runServer(flags: ServeFlags, ingest: ServeOptions['prepare']): Promise<void> {
  const bar = progressBar('triples');
  let starting = true;
  const start = (): Promise<RunningServer> =>
    startServer(flags, ingest, (progress) => starting && bar.loading(progress));
  // An ingest needs the cores and the memory itself.
  const server = await (ingest || flags.engine === 'none' ? start() : withThreadAhead(start));
  await interruptible('Stopping.', async (signal) => {
    print(...welcome(server));
    const { engine } = server.service;
    if (engine.status.state !== 'unavailable') print(engine.choice);
    void server.service.answering().then(async () => {
      starting = false;
      bar.stop();
      const status = await engine.readiness();
      if (!signal.aborted) print(status.state === 'unavailable' ? status.reason : 'SPARQL is ready.');
    });
    await once(signal, 'abort');
  });
  await server.close();
}

function welcome({ url, service }: RunningServer): string[] {
  const { iris, collections } = service.publication.site;
  const all = [...collections.values()];
  const fields = all.reduce((total, { release }) => total + release.info.fields, 0);
  const [first] = all;
  const links = [
    ['Home', iris.base],
    ...(first ? [['A field', iris.field(first.slug, first.release.page(0, 1)[0]!.id)]] : []),
    ['SPARQL', iris.at('sparql')],
    ['API', iris.at('service')],
  ];
  return [
    `Serving ${counted(fields, 'field')} in ${counted(all.length, 'collection')} at ${url}`,
    ...columns(links.map(([label, link]) => [`  ${label}`, link!])),
    ...(first ? [] : ['Nothing is published yet. Run "fieldgraph ingest FILE", and this server will pick it up.']),
  ];
}
