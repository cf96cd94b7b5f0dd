import { spdxId } from '../fields/licenses.js';
import { type Config, configFile } from '../store/config.js';
import type { CollectionReport, IngestReport } from './report.js';

/** What DCAT-AP, OAI-PMH and the portals that harvest them ask for, and nobody has said. */
export function missingMetadata(
  collections: CollectionReport[],
  { publisher }: Config,
  folder: string,
): IngestReport['missing'] {
  const lacking = collections.flatMap(({ slug, about }) => {
    const { license } = about;
    const keys = (['title', 'description', 'license'] as const).filter((key) => about[key] === undefined);
    const vague = license && !license.url && !spdxId(license.name);
    return [
      ...keys.map((key) => ({ what: `${key} of ${slug}`, where: `--${key}, or "${key}" in a mapping` })),
      ...(vague
        ? [{ what: `address of the license of ${slug}`, where: '--license with an SPDX id or "Name <https://…>"' }]
        : []),
    ];
  });
  const unnamed = (['name', 'email'] as const).filter((key) => collections.length > 0 && !publisher?.[key]);
  return [
    ...lacking,
    ...unnamed.map((key) => ({
      what: `${key} of the publisher`,
      where: `"publisher.${key}" in ${configFile(folder)}`,
    })),
  ];
}
