import { openTemporaryWorkspace } from '../store/workspace.js';
import { settleIds } from './groups.js';
import { identify } from './inputs.js';
import type { IngestOptions } from './options.js';
import { type Check, emptyReport } from './report.js';
import { settle, withStaged } from './run-job.js';

export interface ValidateOptions extends Omit<IngestOptions, 'strict'> {
  /** Whether a file must be fiboa. Otherwise it may be only Vecorel, which fiboa builds on. */
  fiboa?: boolean | undefined;
}

export interface Validation {
  valid: boolean;
  /** What the source declares, or is after its mapping. */
  version: string | undefined;
  rows: number;
  /** The errors first. */
  findings: Check[];
}

/** Runs the checks of an ingest, and publishes nothing. */
export async function validate(source: string, options: ValidateOptions): Promise<Validation> {
  const report = emptyReport();
  const files = await identify([source], options, report.notes);
  const settings = await settle(options, files);
  const workspace = openTemporaryWorkspace();
  await withStaged(files, settings, workspace, report, async (job) => settleIds(job)).finally(() => workspace.close());

  const version = report.versions[0]?.version;
  const general = (severity: Check['severity'], message: string): Check => ({
    severity,
    message,
    rows: 0,
    examples: [],
  });
  const findings = [
    ...(version === undefined
      ? [
          general(
            'error',
            'the file declares no version of fiboa or Vecorel. A mapping makes it fiboa: see inspect --draft-mapping',
          ),
        ]
      : []),
    ...(version?.startsWith('Vecorel')
      ? [
          general(
            options.fiboa ? 'error' : 'warning',
            '"schemas" lacks fiboa\'s own, so the file is Vecorel but not fiboa',
          ),
        ]
      : []),
    ...report.rejections.map(
      ({ message, rows, first }): Check => ({ severity: 'error', message, rows, examples: [first] }),
    ),
    ...report.checks,
    ...(settings.mapping ? report.notes : []).map(
      ({ message, rows, first }): Check => ({ severity: 'warning', message, rows, examples: [first] }),
    ),
  ].sort((a, b) => a.severity.localeCompare(b.severity));
  return { valid: findings.every(({ severity }) => severity !== 'error'), version, rows: report.read, findings };
}
